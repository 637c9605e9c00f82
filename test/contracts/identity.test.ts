import { impersonateAccount, setBalance, setCode, time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { ethers } from 'hardhat';
import { eventsOf, expectRevert, setUp, smartWallet, UNKNOWN } from './support/fixtures';

const REGISTER_WITH_METADATA = 'register(string,(string,bytes)[])';
const WALLET_TYPES = {
  AgentWalletSet: [
    { name: 'agentId', type: 'uint256' },
    { name: 'newWallet', type: 'address' },
    { name: 'owner', type: 'address' },
    { name: 'deadline', type: 'uint256' },
  ],
};

/** Alice owns agent 1. */
async function setUpAgent() {
  const world = await setUp();
  const identities = world.identityRegistry.connect(world.alice);
  const registered = await identities[REGISTER_WITH_METADATA]('ipfs://agent', [['model', '0x01']]);

  const { chainId } = await ethers.provider.getNetwork();
  const domain = { name: 'ERC8004IdentityRegistry', version: '1', chainId, verifyingContract: identities.target };
  async function setWallet(signer, { newWallet = signer.address, life = 300, ...forged } = {}) {
    const now = (await time.latest()) + 10;
    const request = { agentId: 1, newWallet, owner: world.alice.address, deadline: now + life };
    const signature = await signer.signTypedData(domain, WALLET_TYPES, { ...request, ...forged });
    await time.setNextBlockTimestamp(now);
    return identities.setAgentWallet(1, newWallet, request.deadline, signature);
  }
  return { ...world, identities, registered, setWallet };
}

describe('agent identities', () => {
  it('are minted with a URI, metadata, and their owner as wallet', async () => {
    const { identities, alice, registered } = await setUpAgent();

    const events = (await eventsOf(registered, identities)).filter(({ name }) => name !== 'MetadataUpdate');
    expect(events.map(({ name }) => name)).to.deep.equal(['Transfer', 'Registered', 'MetadataSet', 'MetadataSet']);
    expect(events[1].args).to.deep.equal([1, 'ipfs://agent', alice.address]);
    expect(await identities.tokenURI(1)).to.equal('ipfs://agent');
    expect(await identities.getMetadata(1, 'model')).to.equal('0x01');
    expect(await identities.getMetadata(1, 'agentWallet')).to.equal(alice.address.toLowerCase());
    expect(await identities.getAgentWallet(1)).to.equal(alice);
    expect(await identities.getAgentWallet(UNKNOWN)).to.equal(ethers.ZeroAddress);
  });

  it('count from 1, and are listed per owner as ERC-721 tokens', async () => {
    const { identities, alice } = await setUpAgent();
    await identities['register()']();
    await identities['register(string)']('ipfs://third');

    expect([await identities.tokenURI(2), await identities.tokenURI(3)]).to.deep.equal(['', 'ipfs://third']);
    expect([await identities.balanceOf(alice), await identities.tokenOfOwnerByIndex(alice, 2)]).to.deep.equal([3, 3]);
    for (const interfaceId of ['0x80ac58cd', '0x5b5e139f', '0x780e9d63']) {
      expect(await identities.supportsInterface(interfaceId)).to.equal(true);
    }
  });

  it('are not minted to a contract that cannot hold them', async () => {
    const { identities, token } = await setUpAgent();
    await impersonateAccount(token.target);
    await setBalance(token.target, 10n ** 18n);

    const asToken = identities.connect(await ethers.getSigner(token.target));
    await expectRevert(asToken['register()'](), identities, 'ERC721InvalidReceiver');
  });

  it('are edited by their owner, its operators and the approved address alone', async () => {
    const { identities, owner, alice, bob, rival } = await setUpAgent();
    await identities.approve(bob, 1);
    await identities.setApprovalForAll(owner, true);

    for (const user of [alice, bob, owner]) {
      const asUser = identities.connect(user);
      await expect(asUser.setAgentURI(1, user.address))
        .to.emit(identities, 'URIUpdated')
        .withArgs(1, user.address, user);
      await expect(asUser.setMetadata(1, 'k', '0x02'))
        .to.emit(identities, 'MetadataSet')
        .withArgs(1, 'k', 'k', '0x02');
      expect(await identities.isAuthorizedOrOwner(user, 1)).to.equal(true);
    }
    const asRival = identities.connect(rival);
    for (const edit of [
      (id) => asRival.setAgentURI(id, ''),
      (id) => asRival.setMetadata(id, 'k', '0x'),
      (id) => asRival.setAgentWallet(id, rival, 0, '0x'),
      (id) => asRival.unsetAgentWallet(id),
    ]) {
      await expectRevert(edit(1), identities, 'ERC721InsufficientApproval', rival, 1);
      await expectRevert(edit(UNKNOWN), identities, 'ERC721NonexistentToken', UNKNOWN);
    }
    expect(await identities.isAuthorizedOrOwner(rival, 1)).to.equal(false);
    await expectRevert(identities.isAuthorizedOrOwner(rival, UNKNOWN), identities, 'ERC721NonexistentToken');
  });
});

describe("an agent's wallet", () => {
  it('cannot be set as metadata', async () => {
    const { identities, bob } = await setUpAgent();
    const entry = ['agentWallet', bob.address];

    await expectRevert(identities.setMetadata(1, ...entry), identities, 'ReservedMetadataKey');
    await expectRevert(identities[REGISTER_WITH_METADATA]('', [entry]), identities, 'ReservedMetadataKey');
  });

  it('may be a key, a key with delegated code, or a smart wallet that signed for it', async () => {
    const { identities, token, deployer, bob, rival, setWallet } = await setUpAgent();
    const { address } = await smartWallet();
    await setCode(rival.address, ethers.concat(['0xef0100', token.target]));

    for (const [signer, newWallet] of [
      [bob, bob.address],
      [rival, rival.address],
      [deployer, address],
    ]) {
      await expect(setWallet(signer, { newWallet })).to.emit(identities, 'MetadataSet');
      expect(await identities.getAgentWallet(1)).to.equal(newWallet);
    }
  });

  it('needs its own signature, on this request, with at most five minutes to live', async () => {
    const { identities, alice, bob, setWallet } = await setUpAgent();

    await expectRevert(setWallet(alice, { newWallet: bob.address }), identities, 'InvalidWalletSignature');
    await expectRevert(setWallet(bob, { agentId: 2 }), identities, 'InvalidWalletSignature');
    await expectRevert(setWallet(bob, { owner: bob.address }), identities, 'InvalidWalletSignature');
    await expectRevert(setWallet(bob, { newWallet: ethers.ZeroAddress }), identities, 'InvalidWallet');
    await expectRevert(setWallet(bob, { life: -1 }), identities, 'SignatureExpired');
    await expectRevert(setWallet(bob, { life: 301 }), identities, 'DeadlineTooFar');
    await expect(setWallet(bob, { life: 0 })).to.emit(identities, 'MetadataSet');
  });

  it('is cleared on request, and by a transfer', async () => {
    const { identities, alice, bob, setWallet } = await setUpAgent();

    await identities.unsetAgentWallet(1);
    expect(await identities.getMetadata(1, 'agentWallet')).to.equal('0x');
    await setWallet(bob);
    await identities.transferFrom(alice, bob, 1);
    expect(await identities.getAgentWallet(1)).to.equal(ethers.ZeroAddress);
  });
});
