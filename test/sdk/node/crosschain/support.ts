import { JsonRpcProvider, parseEther, Wallet } from 'ethers';
import { startAnvil } from '../../../../scripts/support/anvil';
import { startProxy } from '../../../../scripts/support/rpc-proxy';
import { AppChain } from '../../../../sdk/appchain';
import { MAILBOX_ADDRESS } from '../../../../sdk/core/deployment';
import { devAccount } from '../../../../sdk/core/dev-accounts';
import { withMailbox } from '../../../../sdk/node';
import { AppChainAnchor__factory, Gateway__factory } from '../../../../sdk/typechain';
import { CHAIN_ID, genesis, until, wallets } from '../support';

export const ANVIL_ID = 31337;
export const sequencer = new Wallet(devAccount(9).privateKey);
export const QUICK = { anchorIntervalSeconds: 0.02, pollSeconds: 0.02, blockOffset: 'latest' } as const;

/** anvil as an appchain's outer chain, with its contracts, and a proxy in front for the node to use. */
export async function startOuterChain({ chainId = ANVIL_ID, challengeDelay = 0 } = {}) {
  const anvil = await startAnvil(['--chain-id', String(chainId)]);
  const proxy = await startProxy(anvil.url);
  const provider = new JsonRpcProvider(anvil.url, chainId, { cacheTimeout: -1, batchMaxCount: 1, staticNetwork: true });
  const owner = await provider.getSigner(0);
  const mined = async (sending) => {
    const { hash } = await sending;
    await until(() => provider.getTransactionReceipt(hash));
    return provider.getTransactionReceipt(hash);
  };
  const deploy = async (factory, ...args) => {
    const contract = await new factory(owner).deploy(...args);
    await mined(contract.deploymentTransaction());
    return contract;
  };
  const anchors = await deploy(AppChainAnchor__factory, CHAIN_ID, owner, sequencer, challengeDelay, 0);
  const gateway = await deploy(Gateway__factory, anchors, MAILBOX_ADDRESS, owner);
  for (const { address } of wallets)
    await provider.send('anvil_setBalance', [address, `0x${parseEther('100').toString(16)}`]);

  return {
    url: anvil.url,
    proxy,
    provider,
    anchors,
    gateway,
    mined,
    deploy,
    ask: (method: string, ...params) => provider.send(method, params),
    /** For the node's options. */
    link: { ...QUICK, chainId, rpcUrl: proxy.url, anchor: anchors.target as string },
    anchored: async () => (await anchors.queryFilter('Anchored')).map(({ args }) => Number(args.blockNumber)),
    client: (node, wallet?: Wallet, anchor?: string) =>
      new AppChain({
        rpcUrl: node.url,
        privateKey: wallet?.privateKey,
        settlement: { rpcUrl: anvil.url },
        anchor,
        pollMs: 10,
      }),
    async stop() {
      provider.destroy();
      await Promise.all([proxy.stop(), anvil.stop()]);
    },
  };
}

export const RELAYER_COINS = parseEther('1');

/** Gives coins to the sequencer alone. */
export function bridgedGenesis() {
  const base = { ...genesis(), alloc: { [sequencer.address]: { balance: RELAYER_COINS } } };
  return withMailbox(base, { settlementChainId: ANVIL_ID, relayer: sequencer.address, owner: wallets[3].address });
}

export async function sealBlocks(node, count: number) {
  for (let sealed = 0; sealed < count; sealed++) await node.producer.seal({ allowEmpty: true });
}
