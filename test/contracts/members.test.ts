import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { MaxUint256, ZeroAddress } from 'ethers';
import { APP, expectRevert, OTHER_APP, Role, setUp, UNKNOWN } from './support/fixtures';

describe('members', () => {
  it('always get the MEMBER bit, in one application only', async () => {
    const { registry, admin, bob } = await setUp();

    await expect(registry.connect(admin).addMember(APP, bob, 'Bob', Role.SUPPORT))
      .to.emit(registry, 'MemberAdded')
      .withArgs(APP, bob, 'Bob', 3);
    const member = [bob.address, 'Bob', 3, await time.latest()];
    expect(await registry.getMember(APP, bob)).to.deep.equal(member);
    expect(await registry.members(APP, bob)).to.deep.equal(member);
    expect(await registry.isMember(OTHER_APP, bob)).to.equal(false);

    await expect(registry.connect(admin).updateMemberRoles(APP, bob, 0))
      .to.emit(registry, 'MemberRolesUpdated')
      .withArgs(APP, bob, Role.MEMBER);
    expect(await registry.isMember(APP, bob)).to.equal(true);
  });

  it('refuse a duplicate, the zero address, an unknown role and a long nickname', async () => {
    const { registry, owner, alice, bob } = await setUp();
    const asOwner = registry.connect(owner);

    await expectRevert(asOwner.addMember(APP, alice, '', 1), registry, 'AlreadyMember');
    await expectRevert(asOwner.addMember(APP, ZeroAddress, '', 1), registry, 'ZeroAddress');
    await expectRevert(asOwner.addMember(APP, bob, '', 32), registry, 'InvalidRoles', 32);
    await expectRevert(asOwner.updateMemberRoles(APP, alice, 255), registry, 'InvalidRoles', 255);
    await expectRevert(asOwner.addMember(APP, bob, 'x'.repeat(65), 1), registry, 'NicknameTooLong');
    await expectRevert(asOwner.addMember(UNKNOWN, bob, '', 1), registry, 'ApplicationNotFound');
    await expectRevert(asOwner.updateMemberRoles(APP, bob, 1), registry, 'NotMember');
    await expectRevert(asOwner.removeMember(APP, bob), registry, 'NotMember');
  });

  it("are managed by the application's admins alone", async () => {
    const { registry, owner, delegate, admin, agent, alice, bob, rival } = await setUp();

    for (const user of [owner, delegate, admin]) expect(await registry.isAppAdmin(APP, user)).to.equal(true);
    for (const user of [agent, rival]) {
      expect(await registry.isAppAdmin(APP, user)).to.equal(false);
      await expectRevert(registry.connect(user).addMember(APP, bob, '', 1), registry, 'NotAuthorized');
      await expectRevert(registry.connect(user).updateMemberRoles(APP, alice, 9), registry, 'NotAuthorized');
      await expectRevert(registry.connect(user).removeMember(APP, alice), registry, 'NotAuthorized');
    }
  });

  it('keep an admin from touching the owner or a delegate, or appointing one', async () => {
    const { registry, owner, delegate, admin, bob } = await setUp();
    const asAdmin = registry.connect(admin);

    await expectRevert(asAdmin.addMember(APP, bob, '', Role.DELEGATE), registry, 'NotAuthorized');
    await expectRevert(asAdmin.updateMemberRoles(APP, admin, Role.DELEGATE), registry, 'NotAuthorized');
    await expectRevert(asAdmin.updateMemberRoles(APP, owner, Role.MEMBER), registry, 'NotAuthorized');
    await expectRevert(asAdmin.updateMemberRoles(APP, delegate, Role.MEMBER), registry, 'NotAuthorized');
    await expectRevert(asAdmin.removeMember(APP, delegate), registry, 'NotAuthorized');
  });

  it('let a delegate act as the owner, except on the owner', async () => {
    const { registry, owner, delegate, admin, bob } = await setUp();
    const asDelegate = registry.connect(delegate);

    await asDelegate.addMember(APP, bob, '', Role.DELEGATE);
    await asDelegate.removeMember(APP, bob);
    await asDelegate.updateMemberRoles(APP, admin, Role.MEMBER);
    expect(await registry.isAppAdmin(APP, admin)).to.equal(false);
    await expectRevert(asDelegate.updateMemberRoles(APP, owner, Role.MEMBER), registry, 'CannotChangeOwner');
    await expectRevert(registry.connect(owner).updateMemberRoles(APP, owner, 1), registry, 'CannotChangeOwner');
  });

  it('cannot remove themselves or the owner', async () => {
    const { registry, owner, delegate, admin } = await setUp();
    await expectRevert(registry.connect(admin).removeMember(APP, admin), registry, 'CannotRemoveSelf');
    await expectRevert(registry.connect(delegate).removeMember(APP, owner), registry, 'CannotRemoveSelf');
  });

  it('leave nothing behind when removed', async () => {
    const { registry, owner, bob } = await setUp();
    await registry.connect(owner).addMember(APP, bob, 'Bob', Role.ADMIN);

    await expect(registry.connect(owner).removeMember(APP, bob)).to.emit(registry, 'MemberRemoved').withArgs(APP, bob);

    expect(await registry.getMember(APP, bob)).to.deep.equal([ZeroAddress, '', 0, 0]);
    expect(await registry.isAppAdmin(APP, bob)).to.equal(false);
  });

  it('are listed once each, through any order of removals and returns', async () => {
    const { registry, owner, delegate, admin, agent, alice } = await setUp();
    const expected = new Set([owner, delegate, admin, agent, alice].map(({ address }) => address));

    for (const { address } of [admin, alice, agent, admin, delegate, alice, admin, agent, alice]) {
      if (expected.delete(address)) await registry.connect(owner).removeMember(APP, address);
      else
        await registry
          .connect(owner)
          .addMember(APP, address, '', 1)
          .then(() => expected.add(address));

      expect([...(await registry.getApplicationMembers(APP))]).to.have.members([...expected]);
      expect((await registry.getApplication(APP)).memberCount).to.equal(expected.size);
    }
  });

  it('come in pages', async () => {
    const { registry } = await setUp();
    const all = [...(await registry.getApplicationMembers(APP))];

    expect(await registry.getApplicationMembersPage(APP, 1, 2)).to.deep.equal(all.slice(1, 3));
    expect(await registry.getApplicationMembersPage(APP, 3, MaxUint256)).to.deep.equal(all.slice(3));
    expect(await registry.getApplicationMembersPage(APP, MaxUint256, MaxUint256)).to.deep.equal([]);
    expect(await registry.getApplicationMembersPage(APP, 0, 0)).to.deep.equal([]);
  });
});
