import { expect } from 'chai';
import { BrowserProvider, parseEther, Wallet } from 'ethers';
import { deployed } from '../../../scripts/support/mined';
import { AppChain } from '../../../sdk/appchain';
import { AntennaRegistry__factory, MockReceiver__factory, MockToken__factory } from '../../../sdk/typechain';
import { refusal, until } from '../../support/assertions';
import { useTerminal } from '../../support/cli';
import { useNetwork } from '../../support/network';
import { ADMIN_TOKEN, bearer, signedIn } from '../node/auth/support';

describe('The bridge, with user tokens on a private node', () => {
  // The node relays nothing, so every withdrawal here is claimed by its user.
  const net = useNetwork({
    auth: { adminTokens: [ADMIN_TOKEN] },
    settlement: { relayGasCap: 0, pollSeconds: 0.02, anchorIntervalSeconds: 0.05, anchorMaxWaitSeconds: 0 },
  });
  const cli = useTerminal(net);
  const as = (account: number) =>
    new AppChain({ rpcUrl: net.url, privateKey: net.signer(account).privateKey, pollMs: 10 });
  let outer, receiver;

  before(async () => {
    outer = new BrowserProvider(net.dev.settlement, undefined, { cacheTimeout: -1 });
    const executor = await net.dev.appchain.mailbox.contract.executor();
    receiver = await deployed(new MockReceiver__factory(net.signer(19)).deploy(executor));
  });

  async function passChallengeDelay(client: AppChain, txHash: string) {
    await until(async () => (await client.getMessages(txHash))[0].status !== 'Posted');
    await net.dev.settlement.clock.advance(2);
  }

  it('moves a token in and out from the command line, with progress', async () => {
    const token = await deployed(new MockToken__factory(await outer.getSigner(19)).deploy(6));
    await token.mint(net.signer(0), 10_000_000n);

    const deposit = await cli.call(`bridge deposit 2.5 ${token.target}`);
    expect(deposit.stderr).to.include('Sent in transaction');
    const [, depositHash, bridged] = /Transaction: +(\w+)[^]*the token is (\w+)/.exec(deposit.stdout);
    expect(await MockToken__factory.connect(bridged, net.provider).balanceOf(net.signer(0))).to.equal(2_500_000n);
    expect((await cli.json(`bridge status ${depositHash}`))[0]).to.include({ direction: 'in', status: 'Delivered' });

    const to = Wallet.createRandom().address;
    const { txHash } = await cli.json(`bridge withdraw 1 ${token.target} --to ${to} --wait 0`);
    await passChallengeDelay(as(0), txHash);
    expect(await cli.text(`bridge status ${txHash}`)).to.include('Ready to claim');
    for (let time = 0; time < 2; time++) expect(await cli.text(`bridge claim ${txHash}`)).to.include('Executed');
    expect(await cli.text(`bridge status ${txHash}`)).to.match(/^Status: +Executed on chain 1338\.$/m);
    expect(await token.balanceOf(to)).to.equal(1_000_000n);
    expect((await cli.call(`bridge withdraw 2 ${bridged}`)).code).to.equal(1);
  });

  it('shows a withdrawal to its parties alone, over RPC and REST, and does not pay it early', async () => {
    const { txHash, id } = await as(1).withdraw('1', { to: net.signer(2).address, waitSeconds: 0 });
    const get = async (hash, account?: number) => {
      const token = account === undefined ? undefined : (await signedIn(net.url, net.signer(account))).token;
      return (await fetch(`${net.url}/bridge/messages/${hash}`, { headers: bearer(token) })).status;
    };
    await as(1).anchor();
    await net.dev.settlement.clock.advance(-60);
    await refusal(as(2).claim(txHash), 'CHALLENGE_DELAY_ACTIVE');
    await net.dev.settlement.clock.advance(62);

    expect([await get(txHash), await get(txHash, 3), await get('nonsense', 1), await get(id, 2)]).to.deep.equal([
      401, 404, 400, 200,
    ]);
    await refusal(as(3).claim(txHash), 'MESSAGE_NOT_FOUND');
    const before = await outer.getBalance(net.signer(2));
    await as(1).claim(txHash);
    expect((await outer.getBalance(net.signer(2))) - before).to.equal(parseEther('1'));
  });

  it('holds inbound calls to the allow-list, and lets a failed one be retried', async () => {
    const hear = receiver.interface.encodeFunctionData('hear', ['0x']);
    const refused = await as(1).callIn(receiver.target, hear);
    expect([refused.status, (await as(1).claim(refused.txHash))[0].status]).to.deep.equal(['Refused', 'Refused']);

    net.dev.appchain.auth.allow(receiver.target, { abi: MockReceiver__factory.abi, functions: { hear: () => true } });
    await net.mined(receiver.setBroken(true));
    const failed = await as(1).callIn(receiver.target, hear);
    await net.mined(receiver.setBroken(false));
    expect([failed.status, (await as(1).claim(failed.txHash))[0].status]).to.deep.equal(['Failed', 'Delivered']);
    expect(await receiver.count()).to.equal(1n);
  });

  it("does not let a call pass for its sender's own account", async () => {
    const registry = AntennaRegistry__factory.connect(net.deployment.registry, net.provider);
    const { appId } = await net.client(1).createApplication('Mine');
    const data = registry.interface.encodeFunctionData('createTopic', [appId, 'Sneaked in', '', 0]);
    expect((await as(1).callIn(net.deployment.registry, data, { gasLimit: 1_000_000 })).status).to.equal('Failed');
  });

  it('refunds coins that could not be delivered', async () => {
    const { txHash, status } = await cli.json(`bridge deposit 3 --to ${receiver.target}`);
    const back = await cli.json(`bridge refund ${txHash} --wait 0`);
    expect([status, back.message.recipient, back.message.amount]).to.deep.equal([
      'Refused',
      net.signer(0).address,
      String(parseEther('3')),
    ]);
    await refusal(as(0).refund(txHash), 'NOT_REFUNDABLE');
  });

  it('refuses what cannot be right before it sends anything', async () => {
    await refusal(as(4).deposit('0'), 'ZERO_AMOUNT');
    await refusal(as(4).deposit('1,5'), 'INVALID_INPUT');
    await refusal(as(4).deposit('1', { token: net.signer(5).address }), 'NOT_A_TOKEN');
    await refusal(as(4).deposit('1', { waitSeconds: -1 }), 'INVALID_INPUT');
    await refusal(as(4).withdraw('1', { token: net.deployment.registry }), 'NOT_BRIDGED');
    await refusal(as(4).callOut(receiver.target, 'hello'), 'INVALID_INPUT');
    const elsewhere = new AppChain({ rpcUrl: net.dev.settlementUrl, privateKey: net.signer(4).privateKey });
    await refusal(elsewhere.withdraw('1'), 'NO_CONTRACT');
    const distrustful = new AppChain({ rpcUrl: net.url, signer: net.signer(4), anchor: receiver.target });
    await refusal(distrustful.deposit('1'), 'NO_BRIDGE');
    const { address } = net.signer(4);
    expect([await outer.getTransactionCount(address), await net.provider.getTransactionCount(address)]).to.deep.equal([
      0, 0,
    ]);
  });
});
