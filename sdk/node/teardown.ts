import type { AntennaError } from '../core/errors';

/** What stopping has to do, last first. One step that fails does not keep the others from running. */
export class Teardown {
  private readonly steps: (() => unknown)[] = [];
  private done: Promise<void> | undefined;
  private finish: (cause: AntennaError | undefined) => void = () => undefined;
  /** Resolves once every step has run, to the failure that set them off, if one did. */
  readonly finished = new Promise<AntennaError | undefined>((resolve) => (this.finish = resolve));

  get hasBegun(): boolean {
    return this.done !== undefined;
  }

  add(step: () => unknown): void {
    this.steps.unshift(step);
  }

  run(cause?: AntennaError): Promise<void> {
    return (this.done ??= this.steps
      .reduce<Promise<void>>((before, step) => before.finally(step), Promise.resolve())
      .catch((error: unknown) => {
        // What failed will fail the steps too, and the cause says it best.
        if (!cause) throw error;
      })
      .finally(() => this.finish(cause)));
  }
}
