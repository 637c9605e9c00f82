import { expect } from 'chai';
import { BrowserProvider, JsonRpcProvider, Wallet, ZeroAddress } from 'ethers';
import { inspect } from 'node:util';
import { startProxy } from '../../../scripts/support/rpc-proxy';
import { Antenna } from '../../../sdk';
import { suggestedSpan } from '../../../sdk/chain/logs';
import { REVERT_MEANINGS } from '../../../sdk/chain/revert-meanings';
import { decodeRevert, knownErrors } from '../../../sdk/chain/reverts';
import { refusal, texts } from '../../support/assertions';
import { useNetwork } from '../../support/network';

describe('Connecting', () => {
  const net = useNetwork();

  it('works with a key, an ethers wallet, a browser wallet, and with none for reading', async () => {
    const { topicId } = await net.topic(net.client(1));
    const provider = new JsonRpcProvider(net.url);
    const key = net.signer(2).privateKey;
    const clients = [
      new Antenna({ rpcUrl: net.url.replace('http://', ''), privateKey: ` ${key.slice(2).toUpperCase()}\n` }),
      new Antenna({ signer: new Wallet(key, provider), addresses: net.deployment }),
      new Antenna({ signer: await new BrowserProvider(net.dev.appchain).getSigner(3) }),
    ];
    for (const [index, client] of clients.entries()) await client.sendMessage(topicId, String(index));
    provider.destroy();

    const reader = new Antenna({ provider: net.dev.appchain });
    expect(texts(await reader.readMessages(topicId))).to.deep.equal(['0', '1', '2']);
    await refusal(reader.sendMessage(topicId, 'Hi'), 'NO_SIGNER');
  });

  it('names a wrong chain, missing contracts and an empty wallet', async () => {
    await refusal(new Antenna({ chain: 'base', rpcUrl: net.url }).getTopicCount(), 'WRONG_CHAIN');
    await refusal(net.client(1, { addresses: { ...net.deployment, chainId: 5 } }).getTopicCount(), 'WRONG_CHAIN');
    await refusal(
      net.client(1, { addresses: { registry: ZeroAddress, keyManager: ZeroAddress } }).getTopicCount(),
      'NO_DEPLOYMENT',
    );
    await refusal(net.client(Wallet.createRandom()).createApplication('Broke'), 'INSUFFICIENT_FUNDS');
    expect((await refusal(() => new Antenna({ chain: 'basse' }), 'INVALID_INPUT')).hint).to.equal('Did you mean base?');
  });

  it('keeps secrets out of errors', async () => {
    const key = net.signer(1).privateKey;
    const proxy = await startProxy(net.url, () => ({
      error: { code: -1, message: `bad key in ${proxy.url}/v2/s3cret` },
    }));
    const viaProxy = () => new Antenna({ rpcUrl: `${proxy.url}/v2/s3cret?key=s3cret` }).getTopicCount();
    const errors = [await refusal(viaProxy, 'RPC_ERROR')];
    await proxy.stop();
    errors.push(
      await refusal(viaProxy, 'RPC_UNREACHABLE'),
      await refusal(() => new Antenna({ privateKey: `${key}0` }), 'INVALID_INPUT'),
      await refusal(net.client(1).isMember(1, key), 'INVALID_INPUT'),
    );
    expect(inspect(errors, { depth: 9 }))
      .not.to.include('s3cret')
      .and.not.to.include(key.slice(10, 30));
  });
});

describe('Refusals', () => {
  it('has a meaning and a fix for every error of our contracts', () => {
    const names = knownErrors().fragments.map(({ name }) => name);
    expect(names.filter((name) => !REVERT_MEANINGS[name])).to.deep.equal([]);
    expect(Object.keys(REVERT_MEANINGS).filter((name) => !names.includes(name))).to.deep.equal([]);
  });

  it("puts an error's values into its meaning", () => {
    const error = decodeRevert(knownErrors().encodeErrorResult('TextTooLong', [70, 64]));
    expect(error).to.include({ code: 'TEXT_TOO_LONG', reason: 'The text is 70 bytes; the limit is 64.' });
    expect(decodeRevert('0x12345678ff').reason).to.include('0x12345678');
  });

  it("finds the allowed range in providers' wordings", () => {
    const wordings = {
      'query exceeds max results 20000, retry with the range 100-199': 100,
      'requested too many blocks from 1 to 9000, maximum is set to 2048': 2048,
      'Under the Free tier plan, you can make eth_getLogs requests with up to a 10 block range.': 10,
      'query returned more than 10000 results. Try with this block range [0x10, 0x1f].': 16,
      'range 1000000 exceeds limit of 10000': 10_000,
      'eth_getLogs is limited to a 10,000 range': 10_000,
      'please limit the query to at most 1000 blocks': 1000,
      'no backend is currently healthy to serve traffic': undefined,
    };
    for (const [words, span] of Object.entries(wordings)) expect(suggestedSpan(words), words).to.equal(span);
  });
});
