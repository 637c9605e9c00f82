import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { toBeHex, ZeroHash } from 'ethers';
import { AppChain, checkProof } from '../../../sdk/appchain';
import { MAILBOX_ADDRESS } from '../../../sdk/core/deployment';
import { refusal } from '../../support/assertions';
import { useTerminal } from '../../support/cli';
import { useNetwork } from '../../support/network';
import { ADMIN_TOKEN } from '../node/auth/support';

/** A copy for each leaf of `value`, with that leaf changed a little. */
function* alterations(value, path = '') {
  if (typeof value === 'number') yield [path, value + 1];
  else if (typeof value === 'string') {
    for (const at of new Set([Math.min(2, value.length - 1), value.length >> 1, value.length - 1])) {
      yield [path, value.slice(0, at) + (value[at] === '1' ? '2' : '1') + value.slice(at + 1)];
    }
  } else {
    for (const [key, inner] of Object.entries(value)) {
      for (const [where, altered] of alterations(inner, `${path}.${key}`)) {
        yield [where, Array.isArray(value) ? value.with(Number(key), altered) : { ...value, [key]: altered }];
      }
    }
  }
}

describe('Proofs, on a private node', () => {
  // Only forced anchors, so that the tests choose where they fall.
  const net = useNetwork({
    auth: { adminTokens: [ADMIN_TOKEN] },
    settlement: { anchorCadence: 1000, anchorMaxWaitSeconds: 3600 },
  });
  const cli = useTerminal(net);
  const as = (account: number) =>
    new AppChain({ rpcUrl: net.url, privateKey: net.signer(account).privateKey, pollMs: 10 });
  const trusted = () => ({ rpcUrl: net.dev.settlementUrl, anchor: net.deployment.settlement.appChainAnchor });
  let topicId, txHash, neighbours, proof;

  before(async () => {
    const author = net.client(0);
    ({ topicId } = await net.topic(author));
    const { producer } = net.dev.appchain;
    await producer.stop();
    const send = (account) => net.client(account).sendMessage(topicId, `From ${account}`, { wait: false });
    [{ txHash }, ...neighbours] = await Promise.all([0, 2, 3].map(send));
    await producer.seal();
    producer.start();

    const [message] = await author.readMessages(topicId);
    expect(await author.getFinality(message)).to.equal('soft');
    await refusal(as(0).prove(txHash, { waitSeconds: 0 }), 'NOT_ANCHORED');
    await net.request('evm_mine');
    await as(0).anchor();
    proof = await as(0).prove(txHash);
  });

  it('shows a message between two anchors, to someone who has only the settlement chain', async () => {
    const proven = await checkProof(JSON.parse(JSON.stringify(proof)), trusted());
    const { address: sender } = net.signer(0);

    expect(proven).to.include({ kind: 'transaction', txHash, from: sender, succeeded: true, chainId: 1337 });
    expect(proven.anchor.blockNumber).to.equal(proven.blockNumber + 1);
    expect(proven.messages.map(({ payload, ...rest }) => rest)).to.deep.equal([
      { registry: net.deployment.registry, topicId: BigInt(topicId), sender },
    ]);
    expect(await as(5).checkProof(proof)).to.deep.include({ logs: proven.logs });
  });

  it("holds nothing of the block's other transactions, and is given to nobody else", async () => {
    for (const { txHash: other } of neighbours) {
      const { from, r, blockHash } = await net.request('eth_getTransactionByHash', other);
      expect(blockHash).to.equal(proof.block.blockHash);
      for (const secret of [other, from, r]) expect(JSON.stringify(proof)).not.to.include(secret.slice(2));
    }
    await refusal(as(2).prove(txHash), 'TX_NOT_FOUND');
  });

  it('shows an account, its storage, and what is absent', async () => {
    const admin = new AppChain({ rpcUrl: net.url, token: ADMIN_TOKEN });
    const mailbox = await checkProof(await admin.proveAccount(MAILBOX_ADDRESS, { slots: [0, '0xbeef'] }), trusted());
    expect(mailbox).to.deep.include({
      balance: 2n ** 128n,
      storage: { [ZeroHash]: toBeHex(net.signer(0).address, 32), [toBeHex(0xbeef, 32)]: ZeroHash },
    });
    const nobody = await checkProof(await admin.proveAccount(toBeHex(0xdead, 20), { slots: [1], block: 2 }), trusted());
    expect(nobody).to.include({ balance: 0n, blockNumber: 2 });
    expect(await checkProof(await as(2).proveAccount(net.signer(2).address), trusted())).to.include({ nonce: 1 });
    await refusal(as(2).proveAccount(net.signer(3).address), 'UNAUTHORIZED');
  });

  it('fails with any field changed, or any node added', async () => {
    const account = await new AppChain({ rpcUrl: net.url, token: ADMIN_TOKEN }).proveAccount(MAILBOX_ADDRESS, {
      slots: [0],
    });
    const padded = ['nodes', { ...proof, receiptProof: [...proof.receiptProof, '0xc0'] }];
    const cases = [...alterations(proof), ...alterations(account), padded, ['extra', { ...proof, note: 1 }]];
    expect(cases.length).to.be.above(100);
    for (const [where, altered] of cases) {
      const outcome = await checkProof(altered, trusted()).catch(({ code }) => code);
      expect(outcome, where).to.equal('INVALID_PROOF');
    }
  });

  it('fails against another anchor, and says when its format is newer', async () => {
    await refusal(checkProof(proof, { ...trusted(), anchor: net.deployment.settlement.gateway }), 'INVALID_PROOF');
    expect((await refusal(checkProof({ ...proof, version: 2 }, trusted()), 'INVALID_PROOF')).message).to.include(
      'newer',
    );
    for (const junk of [null, [], 'proof']) await refusal(checkProof(junk, trusted()), 'INVALID_PROOF');
  });

  it('works from the command line, also on a file that an editor saved again', async () => {
    const [file, { rpcUrl, anchor }] = [join(cli.home, 'proof.json'), trusted()];
    expect(await cli.text(`appchain prove ${txHash} --out ${file}`)).to.include(`block ${proof.block.number}`);
    expect(JSON.parse(await cli.text(`appchain prove ${txHash}`))).to.deep.equal(proof);
    writeFileSync(file, `\ufeff${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');

    for (const flags of ['', `--rpc ${rpcUrl} --anchor ${anchor}`, `--settlement-rpc ${rpcUrl} --anchor ${anchor}`]) {
      expect(await cli.text(`appchain check-proof ${file} ${flags}`)).to.match(/^The proof holds[^]*Message 1/);
    }
    expect((await cli.call(`appchain check-proof ${file} --rpc ${rpcUrl}`)).stderr).to.include('with --anchor');
    writeFileSync(file, JSON.stringify({ ...proof, index: proof.index + 1 }));
    expect(await cli.call(`appchain check-proof ${file}`)).to.include({ code: 1, stdout: '' });

    await cli.text(`appchain prove-account ${net.signer(0).address} 7 --out ${file}`);
    expect(await cli.text(`appchain check-proof ${file}`)).to.match(/^Slot 0x7: +0x0{64}$/m);
    expect((await cli.json(`appchain check-proof ${file}`)).kind).to.equal('account');
  });

  it('shows, forces and verifies anchors from the command line', async () => {
    await net.request('evm_mine');
    const { head, lag } = await cli.json('appchain status');
    expect([lag, (await cli.call(`appchain verify ${head}`)).code]).to.deep.equal([1, 1]);
    expect(await cli.json('appchain anchor')).to.include({ status: 'Confirmed', blockNumber: head });
    expect(await cli.text('appchain verify 2')).to.include('Block 2 matches');
    expect(await cli.text('appchain status')).to.include(`block ${head}, with 0 soft`);
    expect((await cli.call(`appchain status --rpc ${net.dev.settlementUrl}`)).stderr).to.include('not connected');
  });
});
