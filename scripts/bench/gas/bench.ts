import { type ContractTransactionResponse, type HDNodeWallet, type JsonRpcProvider, parseEther } from 'ethers';
import { createCipheriv, createHash, pbkdf2Sync } from 'node:crypto';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { deployContracts } from '../../../sdk/deploy';
import * as bindings from '../../../sdk/typechain';
import { deployed, mined } from '../../support/mined';

export type Sending = Promise<ContractTransactionResponse>;

/** Fresh contracts, the wallets that use them, and the figures so far. */
export interface Bench {
  gas: Record<string, number>;
  provider: JsonRpcProvider;
  wallets: Record<'funder' | 'owner' | 'agent' | 'alice' | 'bob' | 'carol', HDNodeWallet>;
  registry: bindings.AntennaRegistry;
  escrow: bindings.MessageEscrow;
  keys: bindings.TopicKeyManager;
  schemas: bindings.SchemaRegistry;
  token: bindings.MockToken;
  identity: bindings.MockIdentity;
  /** Waits for a transaction and adds its gas to the row `name`. Set-up has no name. */
  step: (name: string | null, sending: Sending) => Promise<void>;
  /** Moves the clock, so that a stored timestamp always changes between two steps. */
  wait: (seconds: number) => Promise<void>;
}

export const NATIVE_FEE = parseEther('0.001');
export const TOKEN_FEE = 150_000n;

export async function setUpBench(provider: JsonRpcProvider): Promise<Bench> {
  const wallet = (index: number): HDNodeWallet => devAccount(index).connect(provider);
  const funder = wallet(0);
  const token = await deployed(new bindings.MockToken__factory(funder).deploy(6));
  const identity = await deployed(new bindings.MockIdentity__factory(funder).deploy());
  const deployment = await deployContracts({
    signer: funder,
    treasury: wallet(9).address,
    identityRegistry: await identity.getAddress(),
  });

  const gas: Bench['gas'] = {};
  return {
    gas,
    provider,
    wallets: { funder, owner: wallet(1), agent: wallet(2), alice: wallet(3), bob: wallet(4), carol: wallet(5) },
    registry: bindings.AntennaRegistry__factory.connect(deployment.registry, provider),
    escrow: bindings.MessageEscrow__factory.connect(deployment.escrow, provider),
    keys: bindings.TopicKeyManager__factory.connect(deployment.keyManager, provider),
    schemas: bindings.SchemaRegistry__factory.connect(deployment.schemaRegistry, provider),
    token,
    identity,
    async step(name, sending) {
      const receipt = await mined(sending);
      if (name !== null) gas[name] = (gas[name] ?? 0) + Number(receipt.gasUsed);
    },
    async wait(seconds) {
      await provider.send('evm_increaseTime', [seconds]);
      await provider.send('evm_mine', []);
    },
  };
}

/** The same bytes on every run, because the price of calldata depends on how many are zero. */
export function filler(seed: string, length: number): Buffer {
  return createHash('shake256', { outputLength: length }).update(seed).digest();
}

const ENVELOPE_OVERHEAD = 48;
const TAG_BYTES = 16;
const envelopeKey = pbkdf2Sync('antenna-public-topic-1', 'antenna-v2-salt-1', 100_000, 32, 'sha256');

/** A version 2 envelope of exactly `size` bytes, which must be a multiple of 4. */
export function envelope(size: number): Buffer {
  const iv = filler('iv', 12);
  const textLength = ((size - ENVELOPE_OVERHEAD) / 4) * 3 - TAG_BYTES - JSON.stringify({ text: '' }).length;
  const cipher = createCipheriv('aes-256-gcm', envelopeKey, iv);
  const body = cipher.update(JSON.stringify({ text: 'x'.repeat(textLength) }));
  const sealed = Buffer.concat([body, cipher.final(), cipher.getAuthTag()]);
  return Buffer.from(JSON.stringify({ e: true, v: 2, iv: iv.toString('base64'), ct: sealed.toString('base64') }));
}

export function range(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}
