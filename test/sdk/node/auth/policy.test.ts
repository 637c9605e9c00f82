import { expect } from 'chai';
import { Interface, Wallet, ZeroAddress, ZeroHash, toBeHex } from 'ethers';
import { PREDEPLOYS } from '../../../../sdk/node';
import { DEPLOYED_RULES } from '../../../../sdk/node/auth/policy/contract-rules';
import {
  ISettlementPort__factory,
  MessageEscrow__factory,
  MockWallet__factory,
  Multicall__factory,
} from '../../../../sdk/typechain';
import { refusal, texts, until } from '../../../support/assertions';
import { admit, useNetwork } from '../../../support/network';
import { sign } from '../support';
import { openSocket, signedIn } from './support';

describe('what a user token reaches', () => {
  const network = useNetwork({ auth: {} });
  const as = (client) => signedIn(network.url, client.signer);
  const mayCall = async (user, call, ...more) => !(await user.isRefused('eth_call', await call, ...more));
  let owner, member, outsider, topic, depositId;

  before(async () => {
    [owner, member, outsider] = [1, 2, 3].map((index) => network.client(index));
    topic = await network.topic(owner, 'private');
    await admit(owner, topic, member);
    await owner.setTopicMessageFee(topic.topicId, 'native', '0.01');
    await owner.enableEscrow(topic.topicId, 60);
    await owner.setTopicSchema(topic.topicId, 1, 1);
    ({ depositId } = await member.sendMessage(topic.topicId, 'Psst'));
  });

  it('has a rule for every function and event of our contracts, but those that only they may call', () => {
    const internal = ['setEscrowTimeout', 'recordDeposit', 'recordResponses', 'releaseFor'];
    for (const { abi, functions, events } of Object.values(DEPLOYED_RULES)) {
      const names = (type) => [...new Set(abi.filter((item) => item.type === type).map(({ name }) => name))];
      expect(Object.keys(functions)).to.have.members(names('function').filter((name) => !internal.includes(name)));
      expect(Object.keys(events)).to.have.members(names('event'));
    }
  });

  it("tells an outsider nothing by any function that takes a private topic's id or a deposit's", async () => {
    const [stranger, insider] = [await as(outsider), await as(owner)];
    const FILLERS = { address: member.address, bytes: '0x01', bytes32: ZeroHash };
    const argumentFor = ({ name, type }) => {
      const id = /^(depositId|ids)/.test(name) ? depositId : topic.topicId;
      return type.endsWith('[]') ? (type === 'uint256[]' ? [id] : []) : (FILLERS[type] ?? id);
    };
    const NO_RIGHT = ['NotAuthorized', 'NotTopicOwner', 'NotTopicAdmin'];
    let walked = 0;
    for (const [contract, { abi, functions }] of Object.entries(DEPLOYED_RULES)) {
      const coder = new Interface(abi);
      for (const name of Object.keys(functions).filter(
        (each) => contract !== 'identityRegistry' && each !== 'getMyKey',
      )) {
        const { inputs } = coder.getFunction(name);
        if (!inputs.some((input) => /^(topicId|depositId|ids)/.test(input.name))) continue;
        const call = {
          to: network.deployment[contract],
          data: coder.encodeFunctionData(name, inputs.map(argumentFor)),
        };
        const { error } = await stranger.reply('eth_call', call);
        const answer = error?.code === 3 ? coder.parseError(error.data).name : error?.message;
        expect(answer, name).to.be.oneOf(['unauthorized', ...NO_RIGHT]);
        if (name !== 'exportUserData') expect(await mayCall(insider, call), name).to.equal(true);
        walked++;
      }
    }
    expect(walked).to.be.above(50);
  });

  it('shows an outsider no log that a private topic caused, and not its name', async () => {
    const everything = { fromBlock: '0x0' };
    const names = async (client) => {
      const coder = new Interface(
        Object.values(DEPLOYED_RULES).flatMap(({ abi }) => abi.filter(({ type }) => type === 'event')),
      );
      const logs = await (await as(client)).ask('eth_getLogs', everything);
      return [...new Set(logs.map(({ topics }) => coder.getEvent(topics[0]).name))];
    };
    const aboutTheTopic = /Topic|Message|Key(?!Reg)|Deposit|Escrow|Stats|Fee/;

    expect((await names(outsider)).filter((name) => aboutTheTopic.test(name))).to.deep.equal([]);
    expect(await names(member)).to.include.members(['TopicCreated', 'MessageSent', 'DepositRecorded', 'KeyCommitted']);
    expect(await outsider.listTopics(topic.appId)).to.deep.equal([]);
    await refusal(outsider.getTopicIdByName(topic.appId, 'General'), 'UNAUTHORIZED');
    await refusal(outsider.readMessages(topic.topicId), 'UNAUTHORIZED');
    await refusal(outsider.getTopic(999), 'TOPIC_NOT_FOUND');
  });

  it('lets a wallet that may only write do so, and not read', async () => {
    const writer = network.client(4);
    await admit(owner, topic, writer);
    await owner.setTopicPermission(topic.topicId, writer.address, 'write');

    const sent = await writer.sendMessage(topic.topicId, 'A tip-off');
    expect(texts(await owner.readMessages(topic.topicId))).to.include('A tip-off');
    expect(await writer.getDeposit(sent.depositId)).to.include({ sender: writer.address });
    await refusal(writer.readMessages(topic.topicId), 'UNAUTHORIZED');
    await refusal(writer.getDeposit(depositId), 'UNAUTHORIZED');
  });

  it("cuts a removed member off from feeds, filters and the past, and leaves it its deposit's refund", async () => {
    const [user, { topicId, appId }] = [await as(member), topic];
    const { registry } = network.contracts(member);
    const filter = { topics: [registry.filters.MessageSent.fragment.topicHash] };
    const socket = await openSocket(network.url, user.token);
    await socket.reply('eth_subscribe', 'logs', filter);
    const filterId = await user.ask('eth_newFilter', filter);
    const { topicId: lobby } = await owner.createTopic(appId, 'Lobby');

    const before = await owner.sendMessage(topicId, 'Before');
    await until(() => socket.heard.length === 1);
    await owner.removeMember(appId, member.address);
    await owner.sendMessage(topicId, 'After');
    const { txHash } = await owner.sendMessage(lobby, 'Public');
    await until(() => socket.heard.at(-1).transactionHash === txHash);
    socket.close();

    const hashes = (logs) => logs.map(({ transactionHash }) => transactionHash);
    expect(hashes(socket.heard)).to.deep.equal([before.txHash, txHash]);
    expect((await (await as(outsider)).reply('eth_getFilterChanges', filterId)).error.message).to.include('not found');
    expect(hashes(await user.ask('eth_getFilterChanges', filterId))).to.deep.equal([txHash]);
    const head = registry.getTopicHead.populateTransaction(topicId);
    expect(await mayCall(user, head, toBeHex(before.blockNumber))).to.equal(false);
    expect(await member.hasKeyAccess(topicId, member.address)).to.equal(false);

    await network.passTime(61);
    await member.claimRefund(depositId);
    expect(await member.getDeposit(depositId)).to.include({ status: 2 });
  });

  it("runs calls as the user alone, on the chain as it is, and on a token's own business", async () => {
    const [user, token] = [await as(outsider), await network.token([outsider, owner])];
    const mine = await token.balanceOf.populateTransaction(outsider.address);
    const escrow = MessageEscrow__factory.connect(network.deployment.escrow);

    expect(BigInt(await user.ask('eth_call', mine, 'latest', {}))).to.equal(100_000_000n);
    expect(await mayCall(user, token.transfer.populateTransaction(owner.address, 1))).to.equal(true);
    expect(await user.ask('eth_estimateGas', { to: owner.address, value: '0x1' })).to.equal('0x5208');
    for (const [call, ...more] of [
      [token.balanceOf.populateTransaction(owner.address)],
      [token.allowance.populateTransaction(owner.address, member.address)],
      [token.mint.populateTransaction(outsider.address, 1)],
      [escrow.creditOf.populateTransaction(owner.address, ZeroAddress)],
      [{ ...mine, data: mine.data.slice(0, 20) }],
      [{ ...mine, data: mine.data.replace('00000000', 'ffffffff') }],
      [{ ...mine, from: owner.address }],
      [{ to: mine.to, input: (await token.balanceOf.populateTransaction(owner.address)).data }],
      [mine, 'latest', { [mine.to]: { code: '0x00' } }],
      [mine, 'latest', null, { time: '0x1' }],
      [{ data: '0x00' }],
    ]) {
      expect(await mayCall(user, call, ...more), JSON.stringify(await call)).to.equal(false);
    }
  });

  it('reaches no other contract, forwarder or delegated account until the operator lists it', async () => {
    const [user, signer] = [await as(outsider), network.signer(outsider)];
    const forwarder = await new MockWallet__factory(network.signer(19)).deploy();
    await network.mined(forwarder.deploymentTransaction());
    const token = await network.token([]);
    const delegated = Wallet.createRandom();
    const authorizationList = [await delegated.authorize({ address: token.target, nonce: 0, chainId: 1337 })];
    await network.mined(network.signer(19).sendTransaction({ to: ZeroAddress, authorizationList, type: 4 }));
    const read = await network.contracts(owner).registry.getTopic.populateTransaction(topic.topicId);
    const forwarded = await forwarder.execute.populateTransaction(read.to, read.data);
    const { data: balanceOf } = await token.balanceOf.populateTransaction(signer.address);
    const nonce = await signer.getNonce();

    const calls = [forwarder.target, delegated.address].flatMap((to) => [{ to }, { to, data: balanceOf }]);
    for (const fields of [...calls, forwarded, { to: null, data: '0x00' }, { type: 4, authorizationList }]) {
      expect(await user.isRefused('eth_sendRawTransaction', sign(signer, { nonce, ...fields }))).to.equal(true);
    }
    for (const call of [...calls, forwarded]) expect(await mayCall(user, call)).to.equal(false);
    expect(await user.isRefused('eth_getCode', forwarder.target)).to.equal(true);

    network.dev.appchain.auth.update({ allow: [{ contract: forwarder.target, functions: ['setOnPayment(uint8)'] }] });
    expect(await mayCall(user, forwarder.setOnPayment.populateTransaction(1))).to.equal(true);
    expect(await mayCall(user, forwarded)).to.equal(false);
    expect(await user.ask('eth_getCode', forwarder.target)).to.have.length.above(2);
  });

  it("shows a payee its payment, and nobody a bloom, a pending transaction or a neighbour's account", async () => {
    const payee = Wallet.createRandom();
    const user = await signedIn(network.url, payee);
    const socket = await openSocket(network.url, user.token);
    expect((await user.ask('eth_getProof', payee.address, [])).accountProof).to.deep.equal([]);
    expect((await socket.reply('eth_subscribe', 'newPendingTransactions')).error.message).to.equal('unauthorized');
    await socket.reply('eth_subscribe', 'newHeads');

    await owner.sendMessage(topic.topicId, 'Sets bits');
    const [header] = await until(() => socket.heard.length > 0 && socket.heard);
    socket.close();
    for (const { logsBloom } of [header, await user.ask('eth_getBlockByHash', header.hash)]) {
      expect(BigInt(logsBloom)).to.equal(0n);
    }
    const { hash } = await network.mined(network.signer(19).sendTransaction({ to: payee.address, value: 1 }));
    expect(await user.ask('eth_getTransactionReceipt', hash)).to.include({ status: '0x1' });
    expect((await user.ask('eth_getProof', payee.address, [])).accountProof).not.to.deep.equal([]);
    expect(await user.ask('eth_accounts')).to.deep.equal([]);
  });

  it('does not let hidden logs fill a page, whose end would tell where they are', async () => {
    const { limits } = network.dev.appchain;
    const [{ logResults }, query] = [limits, { fromBlock: '0x0', topics: [null, toBeHex(topic.topicId, 32)] }];
    query.topics[0] = network.contracts(owner).registry.filters.MessageSent.fragment.topicHash;
    limits.logResults = 1;
    const replies = [
      await (await as(outsider)).reply('eth_getLogs', query),
      await (await as(owner)).reply('eth_getLogs', query),
    ];
    limits.logResults = logResults;
    expect([replies[0].result, replies[1].error.code]).to.deep.equal([[], -32005]);
  });

  it('reaches neither Multicall nor the settlement port', async () => {
    const { to, data } = await network.contracts(owner).registry.getTopic.populateTransaction(topic.topicId);
    for (const call of [
      Multicall__factory.connect(PREDEPLOYS.multicall).aggregate.populateTransaction([{ target: to, callData: data }]),
      ISettlementPort__factory.connect(PREDEPLOYS.port).l2Read.populateTransaction(to, data),
    ]) {
      expect(await mayCall(await as(outsider), call)).to.equal(false);
    }
  });

  it('gives a user 32 filters', async () => {
    const user = await signedIn(network.url, Wallet.createRandom());
    const ids = [];
    while (ids.length < 32) ids.push(await user.ask('eth_newBlockFilter'));
    expect((await user.reply('eth_newBlockFilter')).error.code).to.equal(-32005);
    expect(await (await as(outsider)).ask('eth_uninstallFilter', ids[0])).to.equal(false);
    expect(await user.ask('eth_uninstallFilter', ids[0])).to.equal(true);
    expect(await user.reply('eth_newBlockFilter')).to.have.property('result');
  });
});
