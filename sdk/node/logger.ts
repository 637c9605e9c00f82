import { type Logger, destination, pino, stdTimeFunctions } from 'pino';
import type { LOG_LEVELS } from './config/settings';

export type LogLevel = (typeof LOG_LEVELS)[number];

/** One JSON object a line, on stderr. */
export function createLogger(level: LogLevel): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { level, base: null, timestamp: stdTimeFunctions.isoTime, formatters },
    destination({ fd: 2, sync: true }),
  );
}
