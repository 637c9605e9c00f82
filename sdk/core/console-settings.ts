import type { Addresses } from './deployment';

/** What a server tells the web console about its chain. */
export interface ConsoleSettings {
  /** Whether the well-known test accounts are funded. */
  hasTestAccounts: boolean;
  /** Without it, the page asks the endpoint. */
  deployment?: Addresses | undefined;
  /** Where the page reaches the settlement chain. It may be relative, and must hold no secret. */
  settlementUrl?: string | undefined;
}
