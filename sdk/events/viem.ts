// Adapters for viem's clients. They are typed by what they use, so that viem need not be installed.
import { providerTransport, withRetries } from '../chain/transport';
import { AntennaError } from '../core/errors';
import { Anchor__factory } from '../typechain';
import type { AnchorContract, HexEntry } from './anchor-client';
import type { AnchorSource } from './anchor-logs';
import type { MessageSigner } from './encryption';
import type { ISigner } from './signatures';
import type { TypedDomain, TypedFields, TypedValue } from './typed-data';

type Hex = `0x${string}`;

export interface IViemWalletClient {
  account?: { address: string } | undefined;
  signTypedData(parameters: never): Promise<string>;
  signMessage(parameters: never): Promise<string>;
  writeContract(parameters: never): Promise<Hex>;
}

export interface IViemPublicClient {
  request: (...parameters: never[]) => Promise<unknown>;
  readContract(parameters: never): Promise<unknown>;
  waitForTransactionReceipt(parameters: { hash: Hex }): Promise<{ status: string }>;
}

function accountOf({ account }: IViemWalletClient): { address: string } {
  if (account) return account;
  throw new AntennaError('NO_SIGNER', 'The wallet client has no account.', { hint: 'Give it one when you create it.' });
}

export class ViemSigner implements ISigner, MessageSigner {
  constructor(private readonly client: IViemWalletClient) {}

  async getAddress(): Promise<string> {
    return Promise.resolve(accountOf(this.client).address);
  }

  async signTypedData(domain: TypedDomain, types: TypedFields, message: TypedValue): Promise<string> {
    const [account, [primaryType]] = [accountOf(this.client), Object.keys(types)];
    return this.client.signTypedData({ account, domain, types, primaryType, message } as never);
  }

  async signMessage(message: string): Promise<string> {
    return this.client.signMessage({ account: accountOf(this.client), message } as never);
  }
}

export class ViemContract implements AnchorContract<void> {
  constructor(
    private readonly publicClient: IViemPublicClient,
    private readonly walletClient: IViemWalletClient,
    private readonly address: Hex,
  ) {}

  get source(): AnchorSource {
    return { address: this.address, transport: withRetries(providerTransport(this.publicClient)) };
  }

  /** Resolves once it is mined. */
  async anchor(anchors: HexEntry[]): Promise<void> {
    const call = { ...this.callTo('anchor'), args: [anchors], account: accountOf(this.walletClient) };
    const hash = await this.walletClient.writeContract(call as never);
    if ((await this.publicClient.waitForTransactionReceipt({ hash })).status === 'success') return;
    throw new AntennaError('REVERTED', `Transaction ${hash} was mined, and failed.`, { hint: 'Check the address.' });
  }

  async maxAnchors(): Promise<number> {
    return Number(await this.publicClient.readContract(this.callTo('maxAnchors') as never));
  }

  private callTo(functionName: string): object {
    return { address: this.address, abi: Anchor__factory.abi, functionName };
  }
}
