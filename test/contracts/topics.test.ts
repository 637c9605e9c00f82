import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { ZeroAddress } from 'ethers';
import { APP, expectRevert, OTHER_APP, Permission, setUp, UNKNOWN } from './support/fixtures';

describe('topics', () => {
  it('belong to their creator, under an id that is global', async () => {
    const { registry, bob } = await setUp();

    await expect(registry.connect(bob).createTopic(OTHER_APP, 'News', 'Daily', 1))
      .to.emit(registry, 'TopicCreated')
      .withArgs(5, OTHER_APP, 'News', bob, 1)
      .and.to.emit(registry, 'TopicPermissionSet')
      .withArgs(5, bob, Permission.ADMIN);

    const fields = [5, OTHER_APP, 'News', 'Daily', bob.address, bob.address, await time.latest(), 0, 0, 1, true];
    expect(await registry.getTopic(5)).to.deep.equal(fields);
    expect(await registry.topics(5)).to.deep.equal(fields);
    expect(await registry.getTopicOwner(5)).to.equal(bob);
    expect(await registry.getTopicApplicationId(5)).to.equal(OTHER_APP);
    expect(await registry.topicCount()).to.equal(5);
    expect((await registry.getApplication(OTHER_APP)).topicCount).to.equal(2);
  });

  it('read as zeroes under an unknown id', async () => {
    const { registry } = await setUp();
    expect(await registry.getTopic(UNKNOWN)).to.deep.equal([0, 0, '', '', ZeroAddress, ZeroAddress, 0, 0, 0, 0, false]);
  });

  it('are created by admins and topic managers alone, unless the application is open', async () => {
    const { registry, owner, delegate, admin, agent, alice, bob } = await setUp();

    for (const user of [owner, delegate, admin, agent]) {
      await expect(registry.connect(user).createTopic(APP, user.address, '', 0)).to.emit(registry, 'TopicCreated');
    }
    for (const user of [alice, bob]) {
      await expectRevert(registry.connect(user).createTopic(APP, 'Mine', '', 0), registry, 'NotAuthorized');
    }
  });

  it('need an application, an access level, and a name of 1 to 64 bytes', async () => {
    const { registry } = await setUp();

    await expectRevert(registry.createTopic(UNKNOWN, 'A', '', 0), registry, 'ApplicationNotFound');
    await expectRevert(registry.createTopic(2n ** 32n + 2n, 'A', '', 0), registry, 'ApplicationNotFound');
    await expectRevert(registry.createTopic(OTHER_APP, 'A', '', 3), registry, 'InvalidAccessLevel');
    await expectRevert(registry.createTopic(OTHER_APP, '', '', 0), registry, 'InvalidName');
    await expectRevert(registry.createTopic(OTHER_APP, 'x'.repeat(65), '', 0), registry, 'InvalidName');
    await expectRevert(registry.createTopic(OTHER_APP, 'A', 'd'.repeat(1025), 0), registry, 'TextTooLong', 1025, 1024);
  });

  it('have names that are unique within an application', async () => {
    const { registry, owner } = await setUp();

    await expectRevert(registry.connect(owner).createTopic(APP, 'Public', '', 0), registry, 'NameTaken');
    await registry.createTopic(OTHER_APP, 'Public', '', 0);

    expect(await registry.getTopicIdByName(APP, 'Public')).to.equal(1);
    expect(await registry.getTopicIdByName(OTHER_APP, 'Public')).to.equal(5);
    expect(await registry.getTopicIdByName(APP, 'Elsewhere')).to.equal(0);
  });

  it('are listed per application, whole or in pages', async () => {
    const { registry, owner } = await setUp();
    for (const name of 'abcde') await registry.connect(owner).createTopic(APP, name, '', 0);

    expect(await registry.getApplicationTopics(APP)).to.deep.equal([1, 2, 3, 5, 6, 7, 8, 9]);
    expect(await registry.getApplicationTopicsPage(APP, 5, 2)).to.deep.equal([7, 8]);
    expect(await registry.getApplicationTopicsPage(APP, 8, 2)).to.deep.equal([]);
  });
});
