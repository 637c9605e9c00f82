import type { Signer } from 'ethers';
import { AnchorClient, Event, EventChain, Message, Relay } from '../../sdk/events';
import { addressOf, type Chapter, show } from './stage';

export const signedHistory: Chapter = {
  title: 'A signed history, and a direct message',
  async tell({ network: { url, deployment }, alice, bob }) {
    const [asAlice, asBob] = [alice.signer, bob.signer] as [Signer, Signer];
    const deal = EventChain.create(addressOf(alice), deployment.chainId);
    await new Event('Offer: 40 crates').addTo(deal).signWith(asAlice);
    const rewritten = EventChain.from(deal.toJSON());
    await new Event('Accepted').addTo(deal).signWith(asBob);
    await new Event('Declined').addTo(rewritten).signWith(asBob);

    const anchors = await AnchorClient.connect({ rpcUrl: url, signer: asAlice });
    await anchors.anchor(deal.anchorMap());
    const [real, other] = await Promise.all([deal, rewritten].map((chain) => anchors.verifyAnchors(chain)));
    show(
      real?.[1]?.status === 'anchored',
      'Alice and Bob sign an offer and its acceptance off chain, and Alice anchors both.',
    );
    show(
      other?.[1]?.status === 'forked',
      'Bob later shows a copy in which he declined. The anchors expose it as a fork.',
    );

    const relay = new Relay(url, { signer: asBob });
    await relay.send(await new Message('A deal is a deal.').to(addressOf(bob)).encryptFor(alice).signWith(asAlice));
    const [mail] = await relay.getMessages();
    const text = String((await mail?.decryptWith(asBob))?.parsedData);
    show(mail?.isEncrypted() === true, `Bob signs in to the node's relay, and decrypts Alice's note: "${text}"`);
  },
};
