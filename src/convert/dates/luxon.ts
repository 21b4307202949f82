export { luxon } from '../../platform/luxon';
