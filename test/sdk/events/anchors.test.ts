import { expect } from 'chai';
import { BrowserProvider, Contract, JsonRpcProvider } from 'ethers';
import { createPublicClient, createWalletClient, custom, defineChain, verifyTypedData } from 'viem';
import {
  AnchorClient,
  Binary,
  Event,
  EventChain,
  Message,
  verifyWithContractWallets,
  ViemContract,
  ViemSigner,
} from '../../../sdk/events';
import { MockWallet__factory } from '../../../sdk/typechain';
import { refusal } from '../../support/assertions';
import { describeOnEachNode, useNetwork } from '../../support/network';
import { alice, append, bob, chainBy, copyOf, mallory, withEthers } from './support';

const statuses = async (client, chain, options?) =>
  (await client.verifyAnchors(chain, options)).map(({ status }) => status);

describeOnEachNode('Anchors', (network) => {
  const clientOf = ({ privateKey }, options = {}) =>
    AnchorClient.connect({ rpcUrl: network.url, privateKey, pollMs: 10, ...options });

  it('count from a signer or the creator, and the first one wins', async () => {
    const [asAlice, asBob, asMallory] = await Promise.all([alice, bob, mallory].map((wallet) => clientOf(wallet)));
    const chain = await chainBy(alice, bob);
    const [, second] = chain.anchorMap();

    await asMallory.anchor([{ key: second.key, value: Binary.from('squat').hash() }, ...chain.anchorMap()]);
    expect(await statuses(asBob, chain)).to.deep.equal(['not-anchored', 'not-anchored']);
    const { txHash } = await asAlice.anchor(chain.anchorMap());
    expect((await asBob.verifyAnchors(chain))[1].anchor).to.include({ txHash, sender: alice.address });
    expect(await statuses(asBob, chain, { trusted: [] })).to.deep.equal(['anchored', 'not-anchored']);
    expect(await statuses(asBob, chain, { trusted: [mallory.address] })).to.deep.equal(['anchored', 'forked']);

    const fork = copyOf(chain, ({ events }) => events.pop());
    await append(fork, alice, 'Rewritten');
    await asAlice.anchor(fork.anchorMap());
    expect([await statuses(asBob, chain), await statuses(asBob, fork)]).to.deep.equal([
      ['anchored', 'anchored'],
      ['anchored', 'forked'],
    ]);
  });

  it("vouch for a partial chain's header only when they lead to it from the id", async () => {
    const [anchors, asMallory] = [await clientOf(alice), await clientOf(mallory)];
    const [chain, other] = [await chainBy(alice, bob, alice), await chainBy(alice, bob, mallory)];
    const partial = copyOf(chain.startingWith(chain.events[2]));
    const grafted = copyOf(other.startingWith(other.events[2]), (json) => (json.id = chain.id));

    await asMallory.anchor(chain.anchorMap());
    await refusal(partial.validate({ anchors }), 'UNTRUSTED_HEADER');
    await partial.validate({ anchors: await clientOf(bob, { trusted: [mallory.address] }) });
    await anchors.anchor([...chain.anchorMap().slice(0, 2), ...other.anchorMap()]);
    await partial.validate({ anchors });
    await refusal(grafted.validate({ anchors }), 'UNTRUSTED_HEADER');
  });
});

describe("Event chains in eqty-core's quick starts (16)", () => {
  const network = useNetwork();

  it('work with ethers and a browser wallet', async () => {
    const provider = new BrowserProvider(network.dev.appchain);
    const signer = await provider.getSigner(4);
    const chain = EventChain.create(await signer.getAddress(), (await provider.getNetwork()).chainId);
    await new Event({ message: 'Hello' }, 'application/json').addTo(chain).signWith(signer);
    const message = await new Message('Hello', 'text/plain', { type: 'greeting' }).to(bob.address).signWith(signer);
    const anchors = new AnchorClient(
      new Contract(AnchorClient.contractAddress(network.deployment), AnchorClient.ABI, signer),
    );

    await anchors.anchor(chain.anchorMap());
    await anchors.anchor(message.hash);
    await Promise.all([chain.validate(withEthers), message.validate(withEthers)]);
    expect(await statuses(anchors, chain)).to.deep.equal(['anchored']);
    expect((await anchors.anchorsOf(message.hash))[0]).to.include({
      sender: signer.address,
      value: new Binary(32).hex,
    });
    await refusal(() => AnchorClient.contractAddress(8453), 'NO_DEPLOYMENT');
    provider.destroy();
  });

  it('work with viem', async () => {
    const account = network.signer(5).address.toLowerCase() as `0x${string}`;
    const local = defineChain({
      id: 1337,
      name: 'Local',
      nativeCurrency: { name: '', symbol: '', decimals: 18 },
      rpcUrls: { default: { http: [network.url] } },
    });
    const settings = { chain: local, transport: custom(network.dev.appchain) };
    const [reader, wallet] = [createPublicClient(settings), createWalletClient({ ...settings, account })];
    const anchors = new AnchorClient(
      new ViemContract(reader, wallet, AnchorClient.contractAddress(network.deployment)),
    );
    const chain = await chainBy(new ViemSigner(wallet), new ViemSigner(wallet));

    await anchors.anchor(chain.anchorMap());
    const { warnings } = await chain.validate((address, domain, types, message, signature) =>
      verifyTypedData({ address, domain, types, primaryType: 'Event', message, signature } as never),
    );
    expect([warnings, await anchors.getMaxAnchors()]).to.deep.equal([[], 100]);
    expect(await statuses(anchors, chain)).to.deep.equal(['anchored', 'anchored']);
  });

  it('split a long list, also with a provider that caches nonces', async () => {
    const provider = new JsonRpcProvider(network.url, undefined, { pollingInterval: 10 });
    const wallet = network.signer(6).connect(provider);
    const anchors = new AnchorClient(new Contract(network.deployment.anchor, AnchorClient.ABI, wallet));
    const hashes = Array.from({ length: 201 }, (_, index) => Binary.fromInt32(index).hash());

    await anchors.anchor(hashes);
    expect(await network.signer(6).getNonce()).to.equal(3);
    expect(await anchors.anchorsOf(hashes[200])).to.have.length(1);
    for (const input of [[], Uint8Array.of(1)]) await refusal(anchors.anchor(input), 'INVALID_INPUT');
    provider.destroy();
  });

  it("take a contract wallet's signature through a callback", async () => {
    const contract = await new MockWallet__factory(network.signer(alice)).deploy();
    await network.mined(contract.deploymentTransaction());
    const walletOf = (key) => ({ getAddress: () => contract.getAddress(), signTypedData: key.signTypedData.bind(key) });
    const verify = verifyWithContractWallets(network.provider);
    const chain = await chainBy(bob, walletOf(alice));

    await refusal(chain.validate(), 'INVALID_CHAIN');
    await chain.validate(verify);
    await append(chain, walletOf(mallory));
    expect((await refusal(chain.validate(verify), 'INVALID_CHAIN')).message).to.include('Event 3');
  });
});
