// Gives our client and clawntenna the same work on one anvil, turn about, and prints the medians and their ratios.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { JsonRpcProvider } from 'ethers';
import { Antenna, type Deployment } from '../../../sdk';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { deployContracts } from '../../../sdk/deploy';
import { startAnvil } from '../../support/anvil';
import { originalClient } from '../../support/clawntenna';
import { describeMachine, inTurns, printTable, timed } from '../../support/measure';
import { runProgram, runScript } from '../../support/programs';

const ROUNDS = 7;
const MESSAGES = 2000;
const DEPOSITS = 20;
const TEXT = 'x'.repeat(200);
const { privateKey } = devAccount(1);

async function populate(rpcUrl: string): Promise<{ addresses: Deployment; chat: number; desk: number }> {
  const addresses = await deployContracts({ signer: devAccount(0).connect(new JsonRpcProvider(rpcUrl)) });
  const owner = new Antenna({ rpcUrl, privateKey, addresses });
  const sender = new Antenna({ rpcUrl, privateKey: devAccount(2).privateKey, addresses });
  const { appId } = await owner.createApplication('Bench');
  const { topicId: chat } = await owner.createTopic(appId, 'Chat');
  const { topicId: desk } = await owner.createTopic(appId, 'Desk');
  await owner.setTopicMessageFee(desk, 'native', '0.01');
  await owner.enableEscrow(desk, 86_400);
  for (let sent = 0; sent < MESSAGES; sent++) await sender.sendMessage(chat, TEXT, { wait: false });
  for (let sent = 0; sent < DEPOSITS; sent++) await sender.sendMessage(desk, TEXT);
  return { addresses, chat, desk };
}

/** Times a read, and then checks that it found and decrypted everything. */
async function timeRead<Item>(
  count: number,
  read: () => Promise<Item[]>,
  textOf: (item: Item) => unknown,
): Promise<number> {
  let items: Item[] = [];
  const ms = await timed(async () => (items = await read()));
  assert.deepEqual(items.map(textOf), Array<string>(count).fill(TEXT));
  return ms;
}

async function compare(rpcUrl: string): Promise<string[][]> {
  const { addresses, chat, desk } = await populate(rpcUrl);
  // A new client each time, so that neither has a key or a topic in memory.
  const ours = (): Antenna => new Antenna({ rpcUrl, privateKey, addresses });
  const theirs = (): ReturnType<typeof originalClient> => originalClient(rpcUrl, addresses, privateKey);
  const textOf = ({ content }: { content: unknown }): unknown => (content as { text: unknown }).text;
  const version = (bin: string) => () => timed(() => runProgram(process.execPath, [bin, '--version']));

  const contests: [work: string, target: number, ours: () => Promise<number>, theirs: () => Promise<number>][] = [
    [
      `Read ${MESSAGES.toLocaleString('en-US')} messages`,
      6,
      () => timeRead(MESSAGES, () => ours().readMessages(chat, { limit: MESSAGES }), textOf),
      async () => {
        const client = await theirs();
        return timeRead(MESSAGES, () => client.readMessages(chat, { limit: MESSAGES, fromBlock: 0 }), textOf);
      },
    ],
    [
      `Load an inbox of ${DEPOSITS}`,
      10,
      () =>
        timeRead(
          DEPOSITS,
          () => ours().getEscrowInbox(desk),
          ({ messageText }) => messageText,
        ),
      async () => {
        const client = await theirs();
        return timeRead(
          DEPOSITS,
          () => client.getEscrowInbox(desk),
          ({ messageText }) => messageText,
        );
      },
    ],
    ['`--version`', 2, version(join(__dirname, '../../../tasks/bin.js')), version('node_modules/.bin/clawntenna')],
  ];

  const rows: string[][] = [];
  for (const [work, target, ...timers] of contests) {
    const [ourMs = NaN, theirMs = NaN] = await inTurns(ROUNDS, timers);
    rows.push([work, ourMs.toFixed(0), theirMs.toFixed(0), (theirMs / ourMs).toFixed(1), String(target)]);
  }
  return rows;
}

runScript(async () => {
  const anvil = await startAnvil();
  const rows = await compare(anvil.url).finally(anvil.stop);
  console.log(`${describeMachine()}\n`);
  printTable(['Work', 'Antenna, ms', 'clawntenna, ms', 'Times as fast', 'Target'], rows);
});
