import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { MaxUint256 } from 'ethers';
import { APP, expectRevert, OTHER_APP, setUp, UNKNOWN } from './support/fixtures';

describe('nicknames', () => {
  it('need no membership, and come back exactly at any length', async () => {
    const { registry, bob } = await setUp();

    for (const nickname of ['x'.repeat(64), 'ボブ🙂', 'y'.repeat(26), 'z'.repeat(27), 'B']) {
      await expect(registry.connect(bob).setNickname(APP, nickname))
        .to.emit(registry, 'UserNicknameSet')
        .withArgs(APP, bob, nickname);
      expect(await registry.getNickname(APP, bob)).to.equal(nickname);
    }
    expect(await registry.hasNickname(APP, bob)).to.equal(true);
    expect(await registry.hasNickname(OTHER_APP, bob)).to.equal(false);

    await expect(registry.connect(bob).clearNickname(APP)).to.emit(registry, 'UserNicknameSet').withArgs(APP, bob, '');
    expect(await registry.hasNickname(APP, bob)).to.equal(false);
  });

  it("put a member nickname before the user's own, while it is a member", async () => {
    const { registry, owner, alice } = await setUp();
    await registry.connect(alice).setNickname(APP, 'Own');

    await expect(registry.connect(alice).updateMemberNickname(APP, 'Member'))
      .to.emit(registry, 'NicknameUpdated')
      .withArgs(APP, alice, 'Member');
    expect(await registry.getNickname(APP, alice)).to.equal('Member');

    await registry.connect(owner).removeMember(APP, alice);
    expect(await registry.getNickname(APP, alice)).to.equal('Own');
  });

  it('refuse a long name, an unknown application, and a member nickname for an outsider', async () => {
    const { registry, alice } = await setUp();
    const long = 'é'.repeat(33);

    await expectRevert(registry.setNickname(APP, long), registry, 'NicknameTooLong');
    await expectRevert(registry.connect(alice).updateMemberNickname(APP, long), registry, 'NicknameTooLong');
    await expectRevert(registry.setNickname(UNKNOWN, 'A'), registry, 'ApplicationNotFound');
    await expectRevert(registry.clearNickname(UNKNOWN), registry, 'ApplicationNotFound');
    await expectRevert(registry.updateMemberNickname(APP, 'A'), registry, 'NotMember');
    await expectRevert(registry.connect(alice).setNicknameCooldown(APP, 1), registry, 'NotAuthorized');
  });

  it('hold every kind of change to the cooldown, to the second', async () => {
    const { registry, admin, alice } = await setUp();
    const asAlice = registry.connect(alice);
    await expect(registry.connect(admin).setNicknameCooldown(APP, 100))
      .to.emit(registry, 'NicknameCooldownSet')
      .withArgs(APP, 100);
    await asAlice.setNickname(APP, 'First');
    const changedAt = await time.latest();

    expect(await registry.appNicknameCooldown(APP)).to.equal(100);
    expect(await registry.canChangeNickname(APP, alice)).to.deep.equal([false, 100]);
    await expectRevert(asAlice.clearNickname(APP), registry, 'NicknameCooldownActive');
    await expectRevert(asAlice.updateMemberNickname(APP, 'Second'), registry, 'NicknameCooldownActive');
    await time.setNextBlockTimestamp(changedAt + 99);
    await expectRevert(asAlice.setNickname(APP, 'Second'), registry, 'NicknameCooldownActive', 1);

    await time.setNextBlockTimestamp(changedAt + 100);
    await asAlice.clearNickname(APP);
    expect(await registry.canChangeNickname(APP, alice)).to.deep.equal([false, 100]);
  });

  it('allow the first one under any cooldown', async () => {
    const { registry, admin, bob } = await setUp();
    await registry.connect(admin).setNicknameCooldown(APP, MaxUint256);

    await registry.connect(bob).setNickname(APP, 'For ever');

    expect(await registry.canChangeNickname(APP, bob)).to.deep.equal([false, MaxUint256]);
  });
});
