// An appchain of one's own: tokens funded at genesis, a `getBalance` method, HTTP middleware, and blocks on command.
// Run it with `npx ts-node scripts/examples/custom-appchain.ts`.
import {
  AbiCoder,
  BrowserProvider,
  JsonRpcProvider,
  type Provider,
  hexlify,
  keccak256,
  toBeHex,
  toUtf8Bytes,
} from 'ethers';
import { z } from 'zod';
import { devAccount } from '../../sdk/core/dev-accounts';
import { type GenesisInput, type NodeService, createNode, memoryStorage } from '../../sdk/node';
import { MockToken__factory } from '../../sdk/typechain';

const USERS = { alice: devAccount(0), bob: devAccount(1) };
const TOKENS = {
  USDT: { address: '0x0000000000000000000000000000000000001001', decimals: 6, each: 10_000n },
  BTC: { address: '0x0000000000000000000000000000000000001002', decimals: 8, each: 2n },
};

/** Where OpenZeppelin's ERC-20 keeps things. */
const SLOT = { balances: 0, totalSupply: 2, name: 3, symbol: 4 };

/** Solidity keeps a short string in one word, with twice its length in the last byte. */
function shortString(text: string): string {
  const bytes = toUtf8Bytes(text);
  return hexlify(bytes).padEnd(64, '0') + toBeHex(bytes.length * 2).slice(2);
}

/** A genesis holds a contract's code as its constructor leaves it, which a call on a throwaway node tells. */
async function tokenCode(decimals: number): Promise<string> {
  const scratch = await createNode({ storage: memoryStorage(), rpcPort: false });
  const { data } = await new MockToken__factory().getDeployTransaction(decimals);
  return (await scratch.request({ method: 'eth_call', params: [{ data }] }).finally(() => scratch.stop())) as string;
}

async function buildGenesis(): Promise<GenesisInput> {
  const alloc: GenesisInput['alloc'] = {};
  const holders = Object.values(USERS);
  for (const [symbol, { address, decimals, each }] of Object.entries(TOKENS)) {
    const balance = each * 10n ** BigInt(decimals);
    const storage = {
      [toBeHex(SLOT.totalSupply)]: toBeHex(balance * BigInt(holders.length)),
      [toBeHex(SLOT.name)]: shortString(symbol),
      [toBeHex(SLOT.symbol)]: shortString(symbol),
    };
    for (const holder of holders) {
      const key = AbiCoder.defaultAbiCoder().encode(['address', 'uint256'], [holder.address, SLOT.balances]);
      storage[keccak256(key)] = toBeHex(balance);
    }
    alloc[address] = { code: await tokenCode(decimals), storage };
  }
  // With no base fee, nobody needs a coin for gas.
  return { config: { chainId: 42, zeroBaseFee: true }, alloc };
}

const balances: NodeService = (node) => {
  const chain: Provider = new BrowserProvider(node, 42, { staticNetwork: true, cacheTimeout: -1 });
  node.rpc.register({
    name: 'getBalance',
    params: [z.object({ user: z.enum(['alice', 'bob']), token: z.enum(['USDT', 'BTC']) })],
    async handler([{ user, token }]) {
      const balance = await MockToken__factory.connect(TOKENS[token].address, chain).balanceOf(USERS[user]);
      return { user, token, balance: balance.toString() };
    },
  });
};

async function main(): Promise<void> {
  const node = await createNode({
    genesis: await buildGenesis(),
    storage: memoryStorage(),
    rpcPort: 0,
    blockTimeMs: 'manual',
    services: [balances],
    middleware: [
      (_request, response, next) => {
        response.setHeader('x-powered-by', 'my-appchain');
        next();
      },
    ],
  });
  const client = new JsonRpcProvider(`${node.url}/rpc`);
  try {
    const usdt = MockToken__factory.connect(TOKENS.USDT.address, USERS.alice.connect(client));
    const { hash } = await usdt.transfer(USERS.bob, 1_000_000n);
    console.log(`Alice sends Bob 1 ${await usdt.symbol()}:`, await client.send('getTransactionStatus', [hash]));

    await node.producer.seal();
    console.log('After a block:', await client.send('getTransactionStatus', [hash]));
    for (const user of Object.keys(USERS)) {
      console.log(JSON.stringify(await client.send('getBalance', [{ user, token: 'USDT' }])));
    }
  } finally {
    client.destroy();
    await node.stop();
  }
}

void main();
