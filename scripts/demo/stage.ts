import { Antenna } from '../../sdk';
import { devAccount } from '../../sdk/core/dev-accounts';
import type { DevNetwork } from '../../tasks/dev';

/** What the chapters of the story share. */
export interface Stage {
  network: DevNetwork;
  appId: number;
  alice: Antenna;
  bob: Antenna;
  carol: Antenna;
  /** The agent's wallet. */
  oracle: Antenna;
  /** The latest message's transaction, for a later chapter to prove. */
  lastTxHash?: string;
}

export interface Chapter {
  title: string;
  tell(stage: Stage): Promise<void>;
}

export function say(line: string): void {
  console.log(`   ${line}`);
}

/** Says a line only if it is true, so the story cannot drift from the product. */
export function show(isTrue: boolean, line: string): void {
  if (!isTrue) throw new Error(`The demo expected this, and it did not happen: ${line}`);
  say(line);
}

/** A client with nothing in memory, as on a new machine. */
export function clientFor({ url }: DevNetwork, account: number): Antenna {
  return new Antenna({ rpcUrl: url, privateKey: devAccount(account).privateKey, pollMs: 50 });
}

export function addressOf({ address }: Antenna): string {
  return address ?? '';
}
