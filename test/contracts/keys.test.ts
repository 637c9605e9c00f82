import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { AbiCoder, concat, dataSlice, id, SigningKey, toBeHex, ZeroAddress } from 'ethers';
import { APP, expectRevert, Permission, PRIVATE, setUp, UNKNOWN } from './support/fixtures';

const NO_GRANT = ['0x', '0x', ZeroAddress, 0, 0];
const [FIRST, SECOND] = [id('first key'), id('second key')];

const publicKey = (seed) => new SigningKey(id(seed)).compressedPublicKey;
const sealed = (seed, length = 60) => dataSlice(concat([...'abcdefgh'].map((part) => id(seed + part))), 0, length);

async function setUpKeys() {
  const world = await setUp();
  for (const name of ['owner', 'delegate', 'admin', 'agent', 'alice', 'bob']) {
    await world.keyManager.connect(world[name]).registerPublicKey(publicKey(name));
  }
  return { ...world, keys: world.keyManager.connect(world.agent) };
}

describe('public keys', () => {
  it('are registered and replaced', async () => {
    const { keyManager, deployer } = await setUp();
    expect([await keyManager.hasPublicKey(deployer), await keyManager.getPublicKey(deployer)]).to.deep.equal([
      false,
      '0x',
    ]);

    const x = dataSlice(publicKey('any'), 1);
    for (const [key, event] of [
      [concat(['0x02', x]), 'PublicKeyRegistered'],
      [concat(['0x03', x]), 'PublicKeyUpdated'],
    ]) {
      await expect(keyManager.registerPublicKey(key)).to.emit(keyManager, event).withArgs(deployer, key);
      expect([await keyManager.hasPublicKey(deployer), await keyManager.publicKeys(deployer)]).to.deep.equal([
        true,
        key,
      ]);
    }
  });

  it('must be compressed', async () => {
    const { keyManager } = await setUp();
    const { publicKey: uncompressed, compressedPublicKey } = new SigningKey(FIRST);

    for (const key of ['0x', uncompressed, dataSlice(uncompressed, 0, 33), dataSlice(compressedPublicKey, 0, 32)]) {
      await expectRevert(keyManager.registerPublicKey(key), keyManager, 'InvalidPublicKey');
    }
  });

  it('must be on the curve', async () => {
    const { keyManager } = await setUp();
    const register = (x) => keyManager.registerPublicKey(concat(['0x02', toBeHex(x, 32)]));
    const fieldSize = 2n ** 256n - 2n ** 32n - 977n;

    for (const x of [1, 2, 3, 4, 6, 8]) await expect(register(x)).not.to.be.reverted;
    for (const x of [0, 5, 7, 9, fieldSize + 1n]) await expectRevert(register(x), keyManager, 'InvalidPublicKey');
  });
});

describe('key grants', () => {
  it('come back byte for byte at any length, each replacing the last', async () => {
    const { keys, agent, bob } = await setUpKeys();

    for (const length of [60, 255, 44, 61, 59]) {
      const key = sealed(`of ${length}`, length);
      await expect(keys.grantKeyAccess(PRIVATE, bob, key))
        .to.emit(keys, 'KeyAccessGranted')
        .withArgs(PRIVATE, bob, agent, 0);
      const fields = [key, publicKey('agent'), agent.address, 0];
      expect(await keys.getKeyGrant(PRIVATE, bob)).to.deep.equal([...fields, await time.latest()]);
      expect(await keys.connect(bob).getMyKey(PRIVATE)).to.deep.equal([...fields, 0]);
    }
  });

  it('leave nothing of a long one that was revoked', async () => {
    const { keys, bob } = await setUpKeys();
    await keys.grantKeyAccess(PRIVATE, bob, sealed('long', 255));

    await keys.revokeKeyAccess(PRIVATE, bob);
    expect(await keys.getKeyGrant(PRIVATE, bob)).to.deep.equal(NO_GRANT);

    await keys.grantKeyAccess(PRIVATE, bob, sealed('short', 61));
    expect((await keys.getKeyGrant(PRIVATE, bob)).encryptedKey).to.equal(sealed('short', 61));
  });

  it("keep the granter's public key as it was", async () => {
    const { keys, owner, alice, bob } = await setUpKeys();
    for (const [holder, nextKey] of [
      [alice, 'second'],
      [bob, 'third'],
    ]) {
      await keys.grantKeyAccess(PRIVATE, holder, sealed('a'));
      await keys.registerPublicKey(publicKey(nextKey));
    }
    await keys.grantKeyAccess(PRIVATE, owner, sealed('a'));

    const grants = await Promise.all([alice, bob, owner].map((holder) => keys.getKeyGrant(PRIVATE, holder)));
    expect(grants.map((grant) => grant.granterPublicKey)).to.deep.equal(['agent', 'second', 'third'].map(publicKey));
  });

  it("are made, revoked and rotated by the topic's admins alone", async () => {
    const { registry, keys, owner, delegate, admin, agent, alice, bob } = await setUpKeys();
    await registry.connect(agent).setTopicPermission(PRIVATE, alice, Permission.READ_WRITE);
    const writes = (as, topicId) => [
      () => as.initializeKey(topicId, FIRST, sealed('a')),
      () => as.grantKeyAccess(topicId, agent, sealed('a')),
      () => as.batchGrantKeyAccess(topicId, [agent], [sealed('a')]),
      () => as.grantKeys(topicId, 0, [agent], [sealed('a')]),
      () => as.replaceKey(topicId, 0, SECOND, '0x', [], []),
      () => as.revokeKeyAccess(topicId, agent),
      () => as.rotateKey(topicId),
    ];

    for (const write of [alice, bob].flatMap((user) => writes(keys.connect(user), PRIVATE))) {
      await expectRevert(write(), keys, 'NotAuthorized');
    }
    for (const write of writes(keys, UNKNOWN)) await expectRevert(write(), keys, 'TopicNotFound');
    await registry.connect(agent).setTopicPermission(PRIVATE, alice, Permission.ADMIN);
    for (const user of [owner, delegate, admin, alice]) {
      await keys.connect(user).grantKeyAccess(PRIVATE, bob, sealed('a'));
      await expect(keys.revokeKeyAccess(PRIVATE, bob)).to.emit(keys, 'KeyAccessRevoked').withArgs(PRIVATE, bob);
      expect(await keys.getKeyGrant(PRIVATE, bob)).to.deep.equal(NO_GRANT);
    }
  });

  it('need a public key on both sides and 44 to 255 bytes', async () => {
    const { registry, keys, owner, bob, rival } = await setUpKeys();
    await registry.connect(owner).setTopicPermission(PRIVATE, rival, Permission.ADMIN);

    await expectRevert(keys.grantKeyAccess(PRIVATE, rival, sealed('a')), keys, 'PublicKeyNotRegistered', rival);
    const byRival = keys.connect(rival).grantKeyAccess(PRIVATE, bob, sealed('a'));
    await expectRevert(byRival, keys, 'PublicKeyNotRegistered', rival);
    for (const length of [0, 43, 256]) {
      await expectRevert(keys.grantKeyAccess(PRIVATE, bob, sealed('a', length)), keys, 'InvalidEncryptedKey');
    }
  });

  it('come in batches of up to 50, one key each', async () => {
    const { keys, alice, bob } = await setUpKeys();
    const batchOf = (size) => keys.batchGrantKeyAccess(PRIVATE, Array(size).fill(bob), Array(size).fill(sealed('x')));

    await expectRevert(batchOf(51), keys, 'BatchSizeTooLarge');
    await expectRevert(keys.batchGrantKeyAccess(PRIVATE, [alice, bob], [sealed('a')]), keys, 'ArrayLengthMismatch');
    await batchOf(0);
    expect((await keys.getKeyState(PRIVATE)).everGranted).to.equal(false);
    await batchOf(50);
    await keys.batchGrantKeyAccess(PRIVATE, [alice, bob], [sealed('a'), sealed('b')]);
    expect((await keys.getKeyGrant(PRIVATE, alice)).encryptedKey).to.equal(sealed('a'));
    expect((await keys.getKeyGrant(PRIVATE, bob)).encryptedKey).to.equal(sealed('b'));
  });

  it("end with a removal and stay ended, except for the topic's owner", async () => {
    const { registry, keys, owner, admin, agent, alice } = await setUpKeys();
    await keys.batchGrantKeyAccess(PRIVATE, [agent, admin, alice], [sealed('a'), sealed('b'), sealed('c')]);

    for (const member of [alice, agent]) await registry.connect(owner).removeMember(APP, member);
    await registry.connect(owner).addMember(APP, alice, '', 1);

    const holding = await Promise.all([agent, admin, alice].map((user) => keys.hasKeyAccess(PRIVATE, user)));
    expect(holding).to.deep.equal([true, true, false]);
    expect(await keys.connect(alice).getMyKey(PRIVATE)).to.deep.equal(NO_GRANT);
    await keys.grantKeyAccess(PRIVATE, alice, sealed('d'));
    expect(await keys.hasKeyAccess(PRIVATE, alice)).to.equal(true);
  });

  it('are summed up per user, and exported', async () => {
    const { registry, keys, agent, alice, bob, rival } = await setUpKeys();
    await registry.connect(agent).setTopicPermission(PRIVATE, alice, Permission.WRITE);
    await keys.rotateKey(PRIVATE);
    await keys.grantKeyAccess(PRIVATE, bob, sealed('a'));

    expect(await keys.getKeyStatuses(PRIVATE, [alice, bob, rival])).to.deep.equal([
      [true, false, 0, publicKey('alice')],
      [false, true, 1, publicKey('bob')],
      [false, false, 0, '0x'],
    ]);
    const types = ['bytes', '(bytes,bytes,address,uint256,uint64)[]'];
    expect(AbiCoder.defaultAbiCoder().decode(types, await keys.exportUserData(bob, [PRIVATE, UNKNOWN]))).to.deep.equal([
      publicKey('bob'),
      [await keys.getKeyGrant(PRIVATE, bob), NO_GRANT],
    ]);
  });
});

describe("a topic's key", () => {
  it('is first committed to along with a grant to its maker', async () => {
    const { keys, agent } = await setUpKeys();
    expect(await keys.getKeyState(PRIVATE)).to.deep.equal([0, 0, false]);

    await expect(keys.initializeKey(PRIVATE, FIRST, sealed('a')))
      .to.emit(keys, 'KeyCommitted')
      .withArgs(PRIVATE, 0, FIRST);

    expect(await keys.getKeyState(PRIVATE)).to.deep.equal([0, 1, true]);
    expect((await keys.getKeyGrant(PRIVATE, agent)).encryptedKey).to.equal(sealed('a'));
  });

  it('cannot be initialized over a record, or over a grant even if revoked', async () => {
    for (const prepare of [
      (keys) => keys.replaceKey(PRIVATE, 0, FIRST, '0x', [], []),
      (keys, bob) => keys.grantKeyAccess(PRIVATE, bob, sealed('a')).then(() => keys.revokeKeyAccess(PRIVATE, bob)),
    ]) {
      const { keys, bob } = await setUpKeys();
      await prepare(keys, bob);
      await expectRevert(keys.initializeKey(PRIVATE, SECOND, sealed('b')), keys, 'KeyAlreadySet');
    }
  });

  it('is replaced with its history kept, while older grants stay readable', async () => {
    const { keys, agent, bob } = await setUpKeys();
    await keys.initializeKey(PRIVATE, FIRST, sealed('a'));
    await keys.grantKeys(PRIVATE, 0, [bob], [sealed('b')]);

    await expect(keys.replaceKey(PRIVATE, 0, SECOND, sealed('old', 64), [agent], [sealed('c')]))
      .to.emit(keys, 'KeyRotated')
      .withArgs(PRIVATE, 1)
      .and.to.emit(keys, 'KeyAccessGranted')
      .withArgs(PRIVATE, agent, agent, 1);

    const records = [
      [0, FIRST, '0x'],
      [1, SECOND, sealed('old', 64)],
    ];
    expect(await keys.getKeyRecordsPage(PRIVATE, 0, 10)).to.deep.equal(records);
    expect(await keys.getKeyRecordsPage(PRIVATE, 1, 1)).to.deep.equal(records.slice(1));
    expect(await keys.connect(bob).getMyKey(PRIVATE)).to.deep.equal([
      sealed('b'),
      publicKey('agent'),
      agent.address,
      0,
      1,
    ]);
  });

  it('stays the same through a bare rotation, which stops writes that expected the old version', async () => {
    const { keys, bob } = await setUpKeys();
    await keys.initializeKey(PRIVATE, FIRST, sealed('a'));

    await expect(keys.rotateKey(PRIVATE)).to.emit(keys, 'KeyRotated').withArgs(PRIVATE, 1);

    expect([await keys.keyVersions(PRIVATE), await keys.getKeyState(PRIVATE)]).to.deep.equal([1, [1, 1, true]]);
    await expectRevert(keys.grantKeys(PRIVATE, 0, [bob], [sealed('b')]), keys, 'KeyVersionChanged', 1);
    await expectRevert(keys.replaceKey(PRIVATE, 0, SECOND, '0x', [], []), keys, 'KeyVersionChanged', 1);
  });

  it('keeps at most 64 bytes of the key before it', async () => {
    const { keys } = await setUpKeys();
    await expectRevert(keys.replaceKey(PRIVATE, 0, FIRST, sealed('old', 65), [], []), keys, 'InvalidEncryptedKey');
  });
});
