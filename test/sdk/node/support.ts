import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Common, Mainnet } from '@ethereumjs/common';
import { getOpcodesForHF, paramsEVM } from '@ethereumjs/evm';
import { expect } from 'chai';
import { Transaction, Wallet, id, parseEther, toBeHex } from 'ethers';
import { type AntennaNode, type NodeOptions, createNode, memoryStorage } from '../../../sdk/node';

export const CHAIN_ID = 1337;
export const GWEI = 10n ** 9n;
export const wallets = Array.from({ length: 4 }, (_, index) => new Wallet(id(`node test ${index}`)));
export const [alice, bob, carol] = wallets;

/** A made-up address, clear of the precompiles. */
export const at = (index: number) => toBeHex(0xc0de00 + index, 20) as `0x${string}`;
export const word = (value) => toBeHex(value, 32);

const OPCODES = new Map(
  [...getOpcodesForHF(new Common({ chain: Mainnet, hardfork: 'osaka', params: paramsEVM })).opcodes.values()].map(
    ({ fullName, code }) => [fullName, toBeHex(code).slice(2)],
  ),
);

/** Assembles opcodes by name. A number is pushed. */
export function asm(source: string): string {
  const encode = (token: string) => {
    if (OPCODES.has(token)) return OPCODES.get(token);
    const digits = toBeHex(token).slice(2);
    return (0x5f + digits.length / 2).toString(16) + digits;
  };
  return `0x${source.trim().split(/\s+/).map(encode).join('')}`;
}

export const RETURN_TOP = '0 MSTORE 32 0 RETURN';
/** Stores the first word of its input, and logs it under topic 7. Without input, it returns what is stored. */
export const STORE = asm(`CALLDATASIZE 17 JUMPI 0 SLOAD 0 MSTORE 32 0 RETURN STOP STOP
  JUMPDEST 0 CALLDATALOAD DUP1 0 SSTORE 7 0 0 LOG2`);
export const ENDLESS_LOOP = asm('JUMPDEST 0 JUMP');

export function genesis(code: Record<string, string> = {}, config = {}) {
  const funded = wallets.map(({ address }) => [address, { balance: parseEther('100') }]);
  const contracts = Object.entries(code).map(([address, runtime]) => [address, { code: runtime }]);
  return { config: { chainId: CHAIN_ID, ...config }, alloc: Object.fromEntries([...funded, ...contracts]) };
}

export function sign(wallet: Wallet, fields): string {
  const fees = fields.gasPrice === undefined ? { type: 2, maxFeePerGas: 10n * GWEI, maxPriorityFeePerGas: GWEI } : {};
  const tx = Transaction.from({ chainId: CHAIN_ID, to: at(99), gasLimit: 200_000, nonce: 0, ...fees, ...fields });
  tx.signature = wallet.signingKey.sign(tx.unsignedHash);
  return tx.serialized;
}

/** A node, with shorthands for what tests ask of it. */
export function drive(node: AntennaNode) {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  const ask = (method: string, ...params: unknown[]): Promise<any> => node.request({ method, params });
  const send = async (wallet: Wallet, fields = {}) => {
    const nonce = Number(await ask('eth_getTransactionCount', wallet.address, 'pending'));
    return ask('eth_sendRawTransaction', sign(wallet, { nonce, ...fields }));
  };
  /** Sends a transaction, and returns its receipt. */
  const mine = async (wallet: Wallet, fields = {}) => {
    const hash = await send(wallet, fields);
    await node.producer.seal();
    return ask('eth_getTransactionReceipt', hash);
  };
  return Object.assign(node, { ask, send, mine });
}

/** Call it in a `describe`: what it starts is cleared away after each test. */
export function useNodes() {
  const cleanUps: (() => unknown)[] = [];
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });
  return {
    defer: (cleanUp: () => unknown) => void cleanUps.push(cleanUp),
    async start(options: NodeOptions = {}) {
      const storage = options.dataDir ? undefined : memoryStorage();
      const node = await createNode({ storage, rpcPort: 0, logLevel: 'silent', genesis: genesis(), ...options });
      cleanUps.push(() => node.stop());
      return drive(node);
    },
    folder() {
      const folder = mkdtempSync(join(tmpdir(), 'antenna-node-'));
      cleanUps.push(() => rmSync(folder, { recursive: true }));
      return folder;
    },
  };
}

/** The error that a promise rejects with. */
export function failure(promise: Promise<unknown>) {
  return promise.then(
    (value) => expect.fail(`Expected a failure, and got ${String(value)}`),
    (error) => error,
  );
}

export const refusal = async (promise: Promise<unknown>) => (await failure(promise)).message as string;

export async function until(condition: () => unknown): Promise<void> {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 3000) expect.fail(`It never came true: ${String(condition)}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

export function post(url: string, body: unknown, headers = {}) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  return fetch(url, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body: text });
}

export const call = (method: string, ...params: unknown[]) => ({ jsonrpc: '2.0', id: 1, method, params });

/** The whole reply to one request over HTTP. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export const exchange = async (url: string, body: unknown, headers = {}): Promise<any> =>
  (await post(url, body, headers)).json();

/** A seeded source of whole numbers below a bound. */
export function randomBelow(seed: number): (bound: number) => number {
  let state = BigInt(seed);
  return (bound) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 33n) % bound;
  };
}
