import { nextTurn } from '../platform/runtime';

const TURN_MILLISECONDS = 5;

/** Lets timers and sockets have their turn during work that would otherwise never leave the microtask queue. */
export class Pacer {
  private turnStart = performance.now();

  /** Whether it is time to `pause`. */
  isDue(): boolean {
    return performance.now() - this.turnStart > TURN_MILLISECONDS;
  }

  /** Waits for one round of the event loop. */
  async pause(): Promise<void> {
    await nextTurn();
    this.turnStart = performance.now();
  }
}
