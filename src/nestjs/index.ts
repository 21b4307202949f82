export { ConformExceptionFilter } from './conform-exception-filter';
export { ConformPipe } from './conform-pipe';
export type { ConformPipeOptions } from './conform-pipe';
