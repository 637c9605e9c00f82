import type { z } from 'zod';
import type { Session } from './session';

/** One command, declared once. The CLI, the Hardhat tasks and the reference in the docs are all made from these. */
export interface Command<Shape extends z.ZodRawShape = z.ZodRawShape, Result = unknown> {
  /** Its words on the command line: `app create`. */
  name: string;
  /**
   * The arguments that go by position: `<app> [topic] <addresses...>`. Optional ones are filled from the left, and may
   * be given as flags too. Every other argument is a flag.
   */
  usage?: string;
  summary: string;
  /** What follows the name in the example that `--help` shows. */
  example: string;
  /** `write` sends transactions. `local` needs no chain. */
  effect: 'read' | 'write' | 'local';
  /** Each needs a `describe`. Values from a command line are strings. A boolean that defaults to true is `--no-x`. */
  args: Shape;
  /**
   * Gives plain data, in which a bigint is an amount. A command that keeps running is an async generator, which ends
   * when `session.signal` aborts. Import anything heavy, and anything that needs TypeChain, inside it.
   */
  run(args: z.output<z.ZodObject<Shape>>, session: Session): Promise<Result> | AsyncIterable<Result>;
  /** The result for people. Its strings arrive with control characters already spelled out. */
  print(result: Result): string;
}

export function defineCommand<Shape extends z.ZodRawShape, Result>(command: Command<Shape, Result>): Command {
  return command;
}
