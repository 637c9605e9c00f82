// Mirrors a token's transfers on another chain into a contract on the appchain, each exactly once.
// Run it with `npx ts-node scripts/examples/watch-chain.ts`.
import { BrowserProvider, getCreateAddress } from 'ethers';
import { devAccount } from '../../sdk/core/dev-accounts';
import { sleep } from '../../sdk/core/time';
import {
  createNode,
  type GenesisInput,
  memoryStorage,
  type NodeService,
  watchChain,
  watcherAddress,
  withMailbox,
} from '../../sdk/node';
import { MockReceiver__factory, MockToken__factory } from '../../sdk/typechain';
import { runScript } from '../support/programs';
import { deployed, mined } from '../support/mined';

const [operator, sequencer] = [devAccount(0), devAccount(1)];
const gasFree = (chainId: number): GenesisInput => ({ config: { chainId, zeroBaseFee: true } });

/** The hook: a block's receipts in, calls on the appchain out. */
function mirrorTransfers(rpcUrl: string, token: string, receiver: string): NodeService {
  const [erc20, mirror] = [MockToken__factory.createInterface(), MockReceiver__factory.createInterface()];
  return watchChain({
    name: 'transfers',
    rpcUrl,
    fromBlock: 0,
    pollSeconds: 0.05,
    onBlock({ receipts }) {
      const logs = receipts.flatMap(({ logs: all }) => all).filter(({ address }) => address === token.toLowerCase());
      const transfers = logs.filter(({ topics }) => topics[0] === erc20.getEvent('Transfer').topicHash);
      return transfers.map(({ data }) => ({ to: receiver, data: mirror.encodeFunctionData('hear', [data]) }));
    },
  });
}

runScript(async () => {
  const other = await createNode({ genesis: gasFree(10), storage: memoryStorage(), rpcPort: 0 });
  const there = operator.connect(new BrowserProvider(other, 10, { cacheTimeout: -1 }));
  const token = await deployed(new MockToken__factory(there).deploy(6));

  const receiverAddress = getCreateAddress({ from: operator.address, nonce: 0 });
  const appchain = await createNode({
    genesis: await withMailbox(gasFree(42), {
      settlementChainId: 10,
      relayer: sequencer.address,
      owner: operator.address,
    }),
    storage: memoryStorage(),
    rpcPort: false,
    sequencerKey: sequencer.privateKey,
    services: [mirrorTransfers(other.url, await token.getAddress(), receiverAddress)],
  });
  try {
    const here = operator.connect(new BrowserProvider(appchain, 42, { cacheTimeout: -1 }));
    const executor = (await appchain.mailbox?.contract.executor()) ?? '';
    const receiver = await deployed(new MockReceiver__factory(here).deploy(executor));

    for (const amount of [7, 11]) await mined(token.mint(operator, amount));
    while ((await receiver.count()) < 2n) await sleep(20);
    for (const { args } of await receiver.queryFilter(receiver.filters.Received())) {
      const isOurs = args.sender === watcherAddress('transfers');
      console.log(
        `Chain ${args.chainId} moved ${BigInt(args.note)} units, says ${isOurs ? 'our watcher' : args.sender}.`,
      );
    }
  } finally {
    await appchain.stop();
    await other.stop();
  }
});
