import { expect } from 'chai';
import { ZeroHash, toQuantity } from 'ethers';
import { AppChain } from '../../../../sdk/appchain';
import { useNetwork } from '../../../support/network';
import { sign } from '../support';
import { ADMIN_TOKEN, caller, openSocket, signedIn } from './support';

/**
 * The least that a caller must be. Every request is about the member, or about its private topic.
 * An outsider is refused what is `member`, and is answered about what is `hidden` as if it were not there.
 */
type Expectation = 'anyone' | 'user' | 'member' | 'hidden' | 'admin';

describe('every method of a private node', () => {
  const network = useNetwork({ auth: { adminTokens: [ADMIN_TOKEN] } });
  let table: Record<string, [Expectation, ...unknown[]]>;
  let tokens;

  before(async () => {
    const [member, outsider] = [network.signer(1), network.signer(2)];
    const client = network.client(member);
    const { topicId } = await network.topic(client, 'private');
    const { txHash, blockNumber } = await client.sendMessage(topicId, 'Psst');
    const [me, height] = [member.address, toQuantity(blockNumber)];
    const { hash: block } = await network.provider.getBlock(blockNumber);
    const read = await network.contracts(member).registry.getTopicHead.populateTransaction(topicId);
    const raw = sign(member, { nonce: 0 });
    const logs = { fromBlock: height, toBlock: height };
    const appchain = new AppChain({ rpcUrl: network.url, privateKey: member.privateKey, pollMs: 10 });
    const withdrawal = await appchain.withdraw(1n, { waitSeconds: 0 });
    await appchain.anchor();
    const forAdmins = (names: string) => Object.fromEntries(names.split(/\s+/).map((name) => [name, ['admin']]));

    tokens = {
      anonymous: undefined,
      outsider: (await signedIn(network.url, outsider)).token,
      member: (await signedIn(network.url, member)).token,
      admin: ADMIN_TOKEN,
    };
    table = {
      eth_chainId: ['anyone'],
      net_version: ['anyone'],
      eth_blockNumber: ['anyone'],
      eth_gasPrice: ['anyone'],
      eth_maxPriorityFeePerGas: ['anyone'],
      eth_blobBaseFee: ['anyone'],
      eth_feeHistory: ['anyone', '0x1', 'latest'],
      antenna_deployment: ['anyone'],
      siwe_getNonce: ['anyone'],
      siwe_signIn: ['anyone', '', '0x'],
      web3_clientVersion: ['user'],
      web3_sha3: ['user', '0x'],
      net_listening: ['user'],
      eth_syncing: ['user'],
      eth_accounts: ['user'],
      eth_getCode: ['user', network.deployment.registry],
      eth_newFilter: ['user', {}],
      eth_newBlockFilter: ['user'],
      eth_getFilterChanges: ['user', '0x1'],
      eth_getFilterLogs: ['user', '0x1'],
      eth_uninstallFilter: ['user', '0x1'],
      eth_subscribe: ['user', 'logs', { topics: [ZeroHash] }],
      eth_unsubscribe: ['user', '0x1'],
      eth_getBalance: ['member', me],
      eth_getTransactionCount: ['member', me],
      eth_getProof: ['member', me, []],
      eth_call: ['member', read],
      eth_estimateGas: ['member', read],
      eth_sendRawTransaction: ['member', raw],
      sendTransaction: ['member', raw],
      eth_getTransactionByHash: ['hidden', txHash],
      eth_getRawTransactionByHash: ['hidden', txHash],
      eth_getTransactionReceipt: ['hidden', txHash],
      getTransactionReceipt: ['hidden', txHash],
      getTransactionStatus: ['hidden', txHash],
      antenna_getTransactionLogs: ['hidden', txHash],
      eth_getTransactionByBlockHashAndIndex: ['hidden', block, '0x0'],
      eth_getTransactionByBlockNumberAndIndex: ['hidden', height, '0x0'],
      eth_getBlockByHash: ['hidden', block, true],
      eth_getBlockByNumber: ['hidden', height, false],
      eth_getBlockReceipts: ['hidden', height],
      eth_getLogs: ['hidden', logs],
      antenna_anchorStatus: ['anyone'],
      antenna_getAnchor: ['anyone', 1],
      antenna_forceAnchor: ['user', 1],
      antenna_proveBlock: ['user', 1],
      antenna_proveTransaction: ['hidden', txHash],
      antenna_getMessages: ['hidden', withdrawal.txHash],
      antenna_proveMessage: ['hidden', withdrawal.id, withdrawal.blockNumber],
      ...forAdmins(`debug_getRawBlock debug_getRawHeader debug_getRawReceipts debug_getRawTransaction debug_traceCall
        debug_traceTransaction eth_createAccessList eth_getStorageAt eth_newPendingTransactionFilter eth_coinbase
        eth_getBlockTransactionCountByHash eth_getBlockTransactionCountByNumber eth_getUncleCountByBlockHash
        eth_getUncleCountByBlockNumber eth_mining net_peerCount antenna_getSettlementReads hardhat_getAutomine evm_mine evm_increaseTime
        eth_sendTransaction eth_sign eth_signTypedData_v4 personal_sign antenna_getGenesis antenna_getBlocks`),
    };
  });

  const isEmpty = (result) => result === null || (result.transactions ?? result).length === 0;

  function outcomeOf({ result, error }, expectation: Expectation) {
    if (error?.message === 'unauthorized') return 'refused';
    return expectation === 'hidden' && isEmpty(result) ? 'nothing' : 'answered';
  }

  const OUTCOMES = {
    anonymous: { anyone: 'answered' },
    outsider: { anyone: 'answered', user: 'answered', hidden: 'nothing' },
    member: { anyone: 'answered', user: 'answered', hidden: 'answered', member: 'answered' },
    admin: { anyone: 'answered', user: 'answered', hidden: 'answered', member: 'answered', admin: 'answered' },
  };

  it('has an expectation here', () => {
    expect(network.dev.appchain.rpc.names()).to.have.members(Object.keys(table));
  });

  for (const [who, outcomes] of Object.entries(OUTCOMES)) {
    it(`treats ${who} as expected, over HTTP and WebSocket`, async () => {
      const socket = await openSocket(network.url, tokens[who]);
      for (const { reply } of [caller(network.url, tokens[who]), socket]) {
        for (const [method, [expectation, ...params]] of Object.entries(table)) {
          const outcome = outcomeOf(await reply(method, ...params), expectation);
          expect(outcome, method).to.equal(outcomes[expectation] ?? 'refused');
        }
      }
      socket.close();
    });
  }

  it('keeps a custom one for admins until it declares otherwise', async () => {
    const { rpc } = network.dev.appchain;
    rpc.register({ name: 'my_secret', handler: () => 1 });
    rpc.register({ name: 'my_name', access: 'user', handler: (_, { viewer }) => viewer?.address ?? 'the admin' });
    const [anonymous, member, admin] = [undefined, tokens.member, ADMIN_TOKEN].map((token) =>
      caller(network.url, token),
    );

    expect([await member.isRefused('my_secret'), await admin.ask('my_secret')]).to.deep.equal([true, 1]);
    expect(await anonymous.isRefused('my_name')).to.equal(true);
    expect(await member.ask('my_name')).to.equal(network.signer(1).address.toLowerCase());
    expect(await admin.ask('my_name')).to.equal('the admin');
    expect((await member.reply('constructor')).error.code).to.equal(-32601);
  });
});
