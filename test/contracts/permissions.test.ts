import { expect } from 'chai';
import { ZeroAddress } from 'ethers';
import { APP, expectRevert, LIMITED, PAYLOAD, Permission, PRIVATE, PUBLIC, setUp, UNKNOWN } from './support/fixtures';

/** What `user` may do, as `r` and `w`, after checking that a send agrees with the getter. */
async function access(registry, topicId, user) {
  const [canRead, canWrite] = [
    await registry.canReadTopic(topicId, user),
    await registry.canWriteToTopic(topicId, user),
  ];
  const send = registry.connect(user).sendMessage(topicId, PAYLOAD);
  await (canWrite ? expect(send).to.emit(registry, 'MessageSent') : expectRevert(send, registry, 'NotAuthorized'));
  return `${canRead ? 'r' : ''}${canWrite ? 'w' : ''}`;
}

describe('access to a topic', () => {
  const BY_STANDING = {
    owner: ['rw', 'rw', 'rw'],
    delegate: ['rw', 'rw', 'rw'],
    admin: ['rw', 'rw', 'rw'],
    agent: ['rw', 'rw', 'rw'],
    alice: ['rw', 'rw', ''],
    bob: ['rw', 'r', ''],
    rival: ['rw', 'r', ''],
  };
  for (const [name, expected] of Object.entries(BY_STANDING)) {
    it(`is [${expected}] for ${name} on a public, a limited and a private one`, async () => {
      const world = await setUp();
      for (const [index, topicId] of [PUBLIC, LIMITED, PRIVATE].entries()) {
        expect(await access(world.registry, topicId, world[name])).to.equal(expected[index]);
      }
    });
  }

  for (const [level, expected] of Object.entries({ NONE: '', READ: 'r', WRITE: 'w', READ_WRITE: 'rw', ADMIN: 'rw' })) {
    it(`is "${expected}" on a private one with ${level}, once the holder is a member`, async () => {
      const { registry, owner, agent, bob } = await setUp();
      await expect(registry.connect(agent).setTopicPermission(PRIVATE, bob, Permission[level]))
        .to.emit(registry, 'TopicPermissionSet')
        .withArgs(PRIVATE, bob, Permission[level]);
      expect(await registry.topicPermissions(PRIVATE, bob)).to.equal(Permission[level]);
      expect(await access(registry, PRIVATE, bob)).to.equal('');

      await registry.connect(owner).addMember(APP, bob, '', 1);
      expect(await access(registry, PRIVATE, bob)).to.equal(expected);
    });
  }

  it('needs membership to write to a limited one, whatever the permission', async () => {
    const { registry, agent, bob } = await setUp();
    await registry.connect(agent).setTopicPermission(LIMITED, bob, Permission.READ_WRITE);
    expect(await access(registry, LIMITED, bob)).to.equal('r');
  });

  it('is refused to everyone on an unknown one', async () => {
    const { registry, owner } = await setUp();
    for (const user of [owner, ZeroAddress]) {
      for (const getter of ['canReadTopic', 'canWriteToTopic', 'isTopicAdmin']) {
        expect(await registry[getter](UNKNOWN, user)).to.equal(false);
      }
      expect(await registry.getTopicPermission(UNKNOWN, user)).to.equal(Permission.NONE);
    }
  });

  it("is set by the topic's admins alone", async () => {
    const { registry, owner, delegate, admin, agent, alice, bob, rival } = await setUp();
    await registry.connect(agent).setTopicPermission(PRIVATE, alice, Permission.ADMIN);

    for (const user of [owner, delegate, admin, agent, alice]) {
      expect(await registry.isTopicAdmin(PRIVATE, user)).to.equal(true);
      await registry.connect(user).setTopicPermission(PRIVATE, bob, Permission.READ_WRITE);
    }
    for (const user of [bob, rival]) {
      await expectRevert(registry.connect(user).setTopicPermission(PRIVATE, user, 4), registry, 'NotAuthorized');
    }
    await expectRevert(registry.connect(alice).setTopicPermission(PUBLIC, bob, 1), registry, 'NotAuthorized');
  });

  it("refuses an unknown level, topic or user, and a change to the topic's owner", async () => {
    const { registry, admin, agent, bob } = await setUp();
    const asAdmin = registry.connect(admin);

    await expectRevert(asAdmin.setTopicPermission(PRIVATE, bob, 5), registry, 'InvalidPermission', 5);
    await expectRevert(asAdmin.setTopicPermission(UNKNOWN, bob, 1), registry, 'TopicNotFound');
    await expectRevert(asAdmin.setTopicPermission(PRIVATE, ZeroAddress, 1), registry, 'ZeroAddress');
    await expectRevert(asAdmin.setTopicPermission(PRIVATE, agent, Permission.NONE), registry, 'CannotChangeOwner');
  });

  it('ends with a removal, and comes back only with a new permission', async () => {
    const { registry, owner, alice } = await setUp();
    const asOwner = registry.connect(owner);
    for (const topicId of [PUBLIC, PRIVATE]) await asOwner.setTopicPermission(topicId, alice, Permission.ADMIN);

    await asOwner.removeMember(APP, alice);
    expect(await registry.isTopicAdmin(PUBLIC, alice)).to.equal(false);
    await asOwner.addMember(APP, alice, '', 1);
    expect(await registry.getTopicPermission(PRIVATE, alice)).to.equal(Permission.NONE);
    expect(await access(registry, PRIVATE, alice)).to.equal('');

    await asOwner.setTopicPermission(PRIVATE, alice, Permission.READ);
    expect(await access(registry, PRIVATE, alice)).to.equal('r');
  });

  it("outlasts the removal of somebody else, and of the topic's owner", async () => {
    const { registry, owner, agent, alice } = await setUp();
    await registry.connect(agent).setTopicPermission(PRIVATE, alice, Permission.READ_WRITE);

    await registry.connect(owner).removeMember(APP, agent);

    expect(await access(registry, PRIVATE, alice)).to.equal('rw');
    for (const topicId of [LIMITED, PRIVATE]) expect(await access(registry, topicId, agent)).to.equal('rw');
    expect(await registry.getTopicPermission(PRIVATE, agent)).to.equal(Permission.ADMIN);
  });
});
