export { ConformExceptionFilter } from './conform-exception-filter';
export { ConformPipe } from './conform-pipe';
export type { ConformPipeOptions } from './conform-pipe';

export { ImportController } from './import-page/import-controller';
export type { ImportControllerOptions } from './import-page/controller-options';
