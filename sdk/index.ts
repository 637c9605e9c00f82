export type { Deployment } from './core/deployment';
export { AntennaError, type ErrorCode } from './core/errors';
export { formatTimeout } from './core/time';
