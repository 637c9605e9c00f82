/** What stopping has to do, last first. One step that fails does not keep the others from running. */
export class Teardown {
  private readonly steps: (() => unknown)[] = [];
  private done: Promise<void> | undefined;

  get hasBegun(): boolean {
    return this.done !== undefined;
  }

  add(step: () => unknown): void {
    this.steps.unshift(step);
  }

  run(): Promise<void> {
    return (this.done ??= this.steps.reduce<Promise<void>>((before, step) => before.finally(step), Promise.resolve()));
  }
}
