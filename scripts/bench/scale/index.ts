// Grows the work tenfold on one `antenna node`, and measures the same operations before and after.
import assert from 'node:assert/strict';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { parseEther, toUtf8Bytes, type TransactionLike, type Wallet } from 'ethers';
import { derivePublicTopicKey, encryptMessage, keypairFromPrivateKey } from '../../../sdk';
import { AntennaRegistry__factory, TopicKeyManager__factory } from '../../../sdk/typechain';
import { describeMachine, printTable, timed } from '../../support/measure';
import { inFolder, memoryMb } from '../../support/nodes';
import { runScript } from '../../support/programs';
import { Bench, typicalMs } from './bench';

type Figures = Record<string, number>;
/** Grows its subject to `size`, and measures. */
type Subject = (size: number) => Promise<Figures>;

const TEXT = 'x'.repeat(200);
const SENDERS = 20;
const registry = AntennaRegistry__factory.createInterface();

async function newTopic(bench: Bench, name: string, access = 'public'): Promise<{ appId: number; topicId: number }> {
  const { appId } = await bench.client().createApplication(name);
  return { appId, topicId: (await bench.client().createTopic(appId, name, '', access)).topicId };
}

/** Fills a public topic with real envelopes, from many wallets in turn. */
async function filler(bench: Bench, topicId: number, value = 0n): Promise<(count: number) => Promise<void>> {
  const [senders, key] = [await bench.newWallets(SENDERS), derivePublicTopicKey(topicId)];
  const post = (): TransactionLike => {
    const data = registry.encodeFunctionData('sendMessage', [topicId, toUtf8Bytes(encryptMessage(TEXT, key))]);
    return { to: bench.addresses.registry, data, value, gasLimit: 400_000 };
  };
  return (count) =>
    bench.sendAll(Array.from({ length: count }, (_, index) => [senders[index % SENDERS] as Wallet, post()]));
}

async function chatFigures(bench: Bench, topicId: number, wallet?: Wallet): Promise<Figures> {
  const client = bench.client(wallet);
  const send = (): Promise<{ txHash: string }> => client.sendMessage(topicId, TEXT);
  const read = async (): Promise<void> => {
    assert.deepEqual(
      (await client.readMessages(topicId)).map(({ text }) => text),
      Array<string>(50).fill(TEXT),
    );
  };
  const sendMs = await typicalMs(send, { samples: 50 });
  return {
    'One send, ms': sendMs,
    'One send, gas': await bench.gasOf(await send()),
    'Read the latest 50, ms': await typicalMs(read),
  };
}

async function messages(bench: Bench): Promise<Subject> {
  const { topicId } = await newTopic(bench, 'Messages');
  const fill = await filler(bench, topicId);
  const diskBytes = async (): Promise<number> => (await stat(join(bench.folder, 'data', 'chain.mdb'))).blocks * 512;
  const [empty, stored] = [
    await diskBytes(),
    async (): Promise<number> => (await bench.client().getTopic(topicId)).messageCount,
  ];
  return async (size) => {
    await fill(size - (await stored()));
    return {
      'Disk per message, bytes': ((await diskBytes()) - empty) / size,
      "The node's own memory, MB": await memoryMb(bench.node, 'RssAnon'),
      ...(await chatFigures(bench, topicId)),
      'Restart, ms': await bench.restartMs(),
    };
  };
}

async function members(bench: Bench): Promise<Subject> {
  const { appId, topicId } = await newTopic(bench, 'Members', 'private');
  const keyManager = TopicKeyManager__factory.createInterface();
  const register = (wallet: Wallet): [Wallet, TransactionLike] => {
    const data = keyManager.encodeFunctionData('registerPublicKey', [
      keypairFromPrivateKey(wallet.privateKey).publicKey,
    ]);
    return [wallet, { to: bench.addresses.keyManager, data, gasLimit: 100_000 }];
  };
  return async (size) => {
    const owner = bench.client();
    const wallets = await bench.newWallets(size - (await owner.getApplication(appId)).memberCount);
    await bench.sendAll(wallets.map(register));
    for (const { address } of wallets)
      await Promise.all([owner.addMember(appId, address), owner.setTopicPermission(topicId, address, 'read_write')]);
    await owner.batchGrantKeyAccess(
      topicId,
      wallets.map(({ address }) => address),
    );
    const rotationMs = await timed(() => owner.rotateKey(topicId));
    return { ...(await chatFigures(bench, topicId)), 'Rotate the key, ms': rotationMs };
  };
}

async function deposits(bench: Bench): Promise<Subject> {
  const { topicId } = await newTopic(bench, 'Deposits');
  const [owner, [asker]] = [bench.client(), await bench.newWallets(1)];
  await owner.setTopicMessageFee(topicId, 'native', '0.01');
  await owner.enableEscrow(topicId, 86_400);
  const fill = await filler(bench, topicId, parseEther('0.01'));
  return async (size) => {
    await fill(size - (await owner.getPendingDeposits(topicId)).length);
    const inboxMs = await typicalMs(() => owner.getEscrowInbox(topicId), { samples: 3 });
    const middle = (await owner.getPendingDeposits(topicId)).splice(size / 2, 2);
    // The first release of all also sets up the owner's totals.
    let settleGas = NaN;
    for (const id of middle) settleGas = await bench.gasOf(await owner.respondAndRelease(topicId, TEXT, [id]));
    return {
      ...(await chatFigures(bench, topicId, asker)),
      'Answer and collect one, gas': settleGas,
      'Load the whole inbox, ms': inboxMs,
    };
  };
}

const SUBJECTS = [
  { name: 'Messages on the node', prepare: messages, size: 10_000 },
  { name: 'Members of a private topic', prepare: members, size: 50 },
  { name: 'Pending deposits', prepare: deposits, size: 100 },
];

runScript(() =>
  inFolder(async (folder) => {
    console.log(`${describeMachine()}\n`);
    const bench = await Bench.start(folder);
    const show = (value = NaN): string => value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 });
    try {
      for (const { name, prepare, size } of SUBJECTS) {
        const growTo = await prepare(bench);
        const [small, large] = [await growTo(size), await growTo(size * 10)];
        printTable(
          [name, show(size), show(size * 10)],
          Object.keys(small).map((row) => [row, show(small[row]), show(large[row])]),
        );
      }
    } finally {
      await bench.node.stop();
    }
  }),
);
