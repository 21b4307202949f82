import type { NodeWritable, WriteTarget } from './write-target';

export function pathOfUrl(url: URL): string {
  return url.pathname;
}

export const nodeTarget: (
  destination: string | NodeWritable,
  onFailure: (cause: unknown) => void,
) => WriteTarget = () => {
  throw new Error('a browser has no paths and no Node streams; give a WritableStream');
};
