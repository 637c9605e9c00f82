import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { AbiCoder, ZeroAddress } from 'ethers';
import { APP, expectRevert, Role, setUp, UNKNOWN } from './support/fixtures';

describe('applications', () => {
  it('start with their creator as owner and only member', async () => {
    const { registry, bob } = await setUp();

    await expect(registry.connect(bob).createApplication('Café', 'Chat', 'https://cafe.example', true))
      .to.emit(registry, 'ApplicationCreated')
      .withArgs(3, 'Café', bob)
      .and.to.emit(registry, 'MemberAdded')
      .withArgs(3, bob, '', 25);

    const fields = [3, 'Café', 'Chat', 'https://cafe.example', bob.address, await time.latest(), 1, 0, true, true];
    expect(await registry.applications(3)).to.deep.equal(fields);
    expect(await registry.getApplication(3)).to.deep.equal([...fields, ZeroAddress, 0]);
    expect(await registry.applicationNames('Café')).to.equal(3);
    expect(await registry.applicationCount()).to.equal(3);
    expect(await registry.getApplicationMembers(3)).to.deep.equal([bob.address]);
  });

  it('read as zeroes under an unknown id', async () => {
    const { registry } = await setUp();
    const zeroes = [0, '', '', '', ZeroAddress, 0, 0, 0, false, false, ZeroAddress, 0];
    expect(await registry.getApplication(UNKNOWN)).to.deep.equal(zeroes);
    expect(await registry.applicationNames('Nowhere')).to.equal(0);
  });

  it('need a unique name of 1 to 64 bytes', async () => {
    const { registry } = await setUp();

    for (const name of ['', 'x'.repeat(65), 'é'.repeat(33)]) {
      await expectRevert(registry.createApplication(name, '', '', false), registry, 'InvalidName');
    }
    await expectRevert(registry.createApplication('Hub', '', '', false), registry, 'NameTaken');
    await registry.createApplication('hub', '', '', false);
    await registry.createApplication('x'.repeat(64), 'd'.repeat(1024), 'u'.repeat(2048), false);
  });

  it('limit the description and the URL', async () => {
    const { registry, owner } = await setUp();
    const [description, url] = ['d'.repeat(1025), 'u'.repeat(2049)];

    await expectRevert(registry.createApplication('A', description, '', false), registry, 'TextTooLong', 1025, 1024);
    await expectRevert(registry.createApplication('A', '', url, false), registry, 'TextTooLong', 2049, 2048);
    await expectRevert(registry.connect(owner).updateApplicationFrontendUrl(APP, url), registry, 'TextTooLong');
  });

  it('let admins change the URL', async () => {
    const { registry, admin, agent } = await setUp();

    await expect(registry.connect(admin).updateApplicationFrontendUrl(APP, 'ipfs://new'))
      .to.emit(registry, 'FrontendUrlUpdated')
      .withArgs(APP, 'ipfs://new');

    expect((await registry.getApplication(APP)).frontendUrl).to.equal('ipfs://new');
    await expectRevert(registry.connect(agent).updateApplicationFrontendUrl(APP, ''), registry, 'NotAuthorized');
    await expectRevert(registry.updateApplicationFrontendUrl(UNKNOWN, ''), registry, 'ApplicationNotFound');
  });

  it('let a delegate, but no admin, open topic creation to everyone', async () => {
    const { registry, delegate, admin, bob } = await setUp();

    await expectRevert(registry.connect(admin).setAllowPublicTopicCreation(APP, true), registry, 'NotAuthorized');
    await expect(registry.connect(delegate).setAllowPublicTopicCreation(APP, true))
      .to.emit(registry, 'PublicTopicCreationSet')
      .withArgs(APP, true);
    await expect(registry.connect(bob).createTopic(APP, 'Mine', '', 0)).to.emit(registry, 'TopicCreated');
  });

  it('export themselves and their members', async () => {
    const { registry, alice } = await setUp();
    const decode = (getter, more, data) =>
      AbiCoder.defaultAbiCoder().decode([...registry.interface.getFunction(getter).outputs, ...more], data);
    await registry.connect(alice).setNickname(APP, 'Alice');

    expect(decode('getApplication', [], await registry.exportApplicationData(APP))).to.deep.equal([
      await registry.getApplication(APP),
    ]);
    expect(decode('getMember', ['string', 'uint256'], await registry.exportMemberData(APP, alice))).to.deep.equal([
      await registry.getMember(APP, alice),
      'Alice',
      0,
    ]);
  });

  describe('a transfer', () => {
    it("takes two steps and moves the owner's roles", async () => {
      const { registry, owner, bob } = await setUp();

      await expect(registry.connect(owner).transferApplicationOwnership(APP, bob))
        .to.emit(registry, 'ApplicationOwnershipTransferStarted')
        .withArgs(APP, owner, bob);
      expect(await registry.getApplicationOwner(APP)).to.equal(owner);
      expect(await registry.pendingApplicationOwner(APP)).to.equal(bob);
      await expect(registry.connect(bob).acceptApplicationOwnership(APP))
        .to.emit(registry, 'ApplicationOwnershipTransferred')
        .withArgs(APP, owner, bob);

      expect(await registry.getApplicationOwner(APP)).to.equal(bob);
      expect(await registry.pendingApplicationOwner(APP)).to.equal(ZeroAddress);
      expect((await registry.getMember(APP, bob)).roles).to.equal(25);
      expect((await registry.getMember(APP, owner)).roles).to.equal(Role.MEMBER);
      expect(await registry.getApplicationMembers(APP)).to.include(bob.address);
    });

    it('to a member, or to the owner itself, lists nobody twice and keeps other roles', async () => {
      const { registry, owner, agent } = await setUp();

      for (const [heir, roles] of [
        [owner, 25],
        [agent, 29],
      ]) {
        await registry.connect(owner).transferApplicationOwnership(APP, heir);
        await registry.connect(heir).acceptApplicationOwnership(APP);
        expect((await registry.getMember(APP, heir)).roles).to.equal(roles);
        expect(await registry.getApplicationMembers(APP)).to.have.length(5);
      }
    });

    it('can be cancelled by either party and nobody else', async () => {
      const { registry, owner, delegate, bob } = await setUp();

      for (const party of [owner, bob]) {
        await registry.connect(owner).transferApplicationOwnership(APP, bob);
        const byDelegate = registry.connect(delegate).cancelApplicationOwnershipTransfer(APP);
        await expectRevert(byDelegate, registry, 'NotAuthorized');
        await expect(registry.connect(party).cancelApplicationOwnershipTransfer(APP))
          .to.emit(registry, 'ApplicationOwnershipTransferCancelled')
          .withArgs(APP, owner);
        await expectRevert(registry.connect(bob).acceptApplicationOwnership(APP), registry, 'NoPendingTransfer');
      }
      await expectRevert(registry.cancelApplicationOwnershipTransfer(APP), registry, 'NoPendingTransfer');
    });

    it('is offered by the owner alone, and taken by the heir alone', async () => {
      const { registry, owner, delegate, bob } = await setUp();

      await expectRevert(registry.connect(delegate).transferApplicationOwnership(APP, bob), registry, 'NotAuthorized');
      await expectRevert(
        registry.connect(owner).transferApplicationOwnership(APP, ZeroAddress),
        registry,
        'ZeroAddress',
      );
      await expectRevert(registry.transferApplicationOwnership(UNKNOWN, bob), registry, 'ApplicationNotFound');
      await registry.connect(owner).transferApplicationOwnership(APP, bob);
      await expectRevert(registry.connect(delegate).acceptApplicationOwnership(APP), registry, 'NotAuthorized');
      await expectRevert(registry.acceptApplicationOwnership(UNKNOWN), registry, 'ApplicationNotFound');
    });
  });
});
