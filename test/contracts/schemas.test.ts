import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { ZeroAddress } from 'ethers';
import {
  APP,
  expectRevert,
  OTHER_APP,
  OTHER_TOPIC,
  Permission,
  PUBLIC,
  Role,
  setUp,
  UNKNOWN,
} from './support/fixtures';

const [DEFAULT, SENSOR] = [1, 2];
const [V1, V2] = ['{"fields":{"reading":{"type":"number"}}}', '{"fields":{"température":{"type":"number"}}}'];

/** The admin has made the schema SENSOR. */
async function setUpSchema() {
  const world = await setUp();
  const schemas = world.schemaRegistry.connect(world.admin);
  return { ...world, schemas, created: await schemas.createAppSchema(APP, 'sensor', 'Readings', V1) };
}

describe('schemas', () => {
  it('start with the default one, which nobody can change', async () => {
    const { schemaRegistry } = await setUp();

    const { name, active, applicationId } = await schemaRegistry.getSchemaWithApp(DEFAULT);
    const { fields } = JSON.parse(await schemaRegistry.getSchemaBody(DEFAULT, 1));
    expect([name, active, applicationId]).to.deep.equal(['clawntenna-message-v1', true, 0]);
    expect(fields).to.have.all.keys('text', 'replyTo', 'replyText', 'replyAuthor', 'mentions');
    expect(fields.text).to.include({ type: 'string', required: true });
    await expectRevert(schemaRegistry.publishSchemaVersion(DEFAULT, V1), schemaRegistry, 'NotSchemaCreator');
  });

  it('are created with their first version', async () => {
    const { schemas, admin, created } = await setUpSchema();

    await expect(created).to.emit(schemas, 'AppSchemaCreated').withArgs(SENSOR, APP, 'sensor', admin);
    await expect(created).to.emit(schemas, 'SchemaVersionPublished').withArgs(SENSOR, 1);
    const fields = [SENSOR, 'sensor', 'Readings', admin.address, await time.latest(), 1, true];
    expect(await schemas.getSchema(SENSOR)).to.deep.equal(fields);
    expect(await schemas.getSchemaWithApp(SENSOR)).to.deep.equal([...fields, APP]);
    expect([await schemas.schemaApplicationId(SENSOR), await schemas.schemaCount()]).to.deep.equal([APP, 2]);
    expect(await schemas.getSchema(UNKNOWN)).to.deep.equal([0, '', '', ZeroAddress, 0, 0, false]);
  });

  it("are created by the application's admins, with a name and a body within the limits", async () => {
    const { schemas, agent } = await setUpSchema();
    const create = (name, description, body) => schemas.createAppSchema(APP, name, description, body);

    await expectRevert(schemas.connect(agent).createAppSchema(APP, 'a', '', V1), schemas, 'NotAppAdmin');
    await expectRevert(schemas.createAppSchema(0, 'a', '', V1), schemas, 'InvalidApplicationId');
    for (const name of ['', 'x'.repeat(65)]) await expectRevert(create(name, '', V1), schemas, 'InvalidName');
    await expectRevert(create('a', 'd'.repeat(1025), V1), schemas, 'TextTooLong', 1025, 1024);
    await expectRevert(create('a', '', ''), schemas, 'EmptyBody');
    await expectRevert(create('a', '', 'x'.repeat(24_001)), schemas, 'TextTooLong', 24_001, 24_000);
  });

  it('keep any body as it is: the longest, and one that starts with a byte-order mark', async () => {
    const { schemas } = await setUpSchema();

    for (const [index, body] of ['x'.repeat(24_000), `\ufeff${V1}`].entries()) {
      await schemas.publishSchemaVersion(SENSOR, body);
      expect(await schemas.getSchemaBody(SENSOR, index + 2)).to.equal(body);
    }
  });

  it('are named and listed per application', async () => {
    const { schemas, rival } = await setUpSchema();

    await expectRevert(schemas.createAppSchema(APP, 'sensor', '', V1), schemas, 'AppNameTaken');
    await schemas.connect(rival).createAppSchema(OTHER_APP, 'sensor', '', V1);
    await schemas.createAppSchema(APP, 'task', '', V1);

    expect(await schemas.getApplicationSchemas(APP)).to.deep.equal([2, 4]);
    expect(await schemas.getApplicationSchemasPage(APP, 1, 5)).to.deep.equal([4]);
    expect(await schemas.getApplicationSchemaCount(OTHER_APP)).to.equal(1);
  });

  it('get new versions from their creator alone, and keep the old ones', async () => {
    const { schemas, owner } = await setUpSchema();

    await expect(schemas.publishSchemaVersion(SENSOR, V2))
      .to.emit(schemas, 'SchemaVersionPublished')
      .withArgs(SENSOR, 2);

    expect(await schemas.getSchemaVersion(SENSOR, 2)).to.deep.equal([V2, await time.latest()]);
    expect(await schemas.getSchemaBody(SENSOR, 1)).to.equal(V1);
    for (const version of [0, 3]) await expectRevert(schemas.getSchemaBody(SENSOR, version), schemas, 'InvalidVersion');
    await expectRevert(schemas.getSchemaBody(UNKNOWN, 1), schemas, 'SchemaNotFound');
    await expectRevert(schemas.connect(owner).publishSchemaVersion(SENSOR, V2), schemas, 'NotSchemaCreator');
    await expectRevert(schemas.publishSchemaVersion(SENSOR, ''), schemas, 'EmptyBody');
    await expectRevert(schemas.publishSchemaVersion(UNKNOWN, V2), schemas, 'SchemaNotFound');
  });

  for (const [fate, dismiss] of Object.entries({
    removed: (registry, admin) => registry.removeMember(APP, admin),
    demoted: (registry, admin) => registry.updateMemberRoles(APP, admin, Role.TOPIC_MANAGER),
  })) {
    it(`are out of the hands of a creator who was ${fate}`, async () => {
      const { registry, schemas, owner, admin } = await setUpSchema();
      await schemas.setTopicSchema(PUBLIC, SENSOR, 0);

      await dismiss(registry.connect(owner), admin);

      await expectRevert(schemas.publishSchemaVersion(SENSOR, V2), schemas, 'NotAppAdmin');
      await expectRevert(schemas.deactivateSchema(SENSOR), schemas, 'NotAppAdmin');
      expect(await schemas.getTopicSchema(PUBLIC)).to.deep.equal([SENSOR, 1, V1]);
    });
  }

  for (const who of ['admin', 'deployer']) {
    it(`are deactivated for good by the ${who}, while bindings go on resolving`, async () => {
      const { schemas, owner, [who]: user } = await setUpSchema();
      await schemas.setTopicSchema(PUBLIC, SENSOR, 0);

      await expectRevert(schemas.connect(owner).deactivateSchema(SENSOR), schemas, 'NotSchemaCreator');
      await expect(schemas.connect(user).deactivateSchema(SENSOR))
        .to.emit(schemas, 'SchemaDeactivated')
        .withArgs(SENSOR);

      expect(await schemas.getTopicSchema(PUBLIC)).to.deep.equal([SENSOR, 1, V1]);
      await expectRevert(schemas.publishSchemaVersion(SENSOR, V2), schemas, 'SchemaNotActive');
      await expectRevert(schemas.setTopicSchema(PUBLIC, SENSOR, 0), schemas, 'SchemaNotActive');
      await expectRevert(schemas.deactivateSchema(SENSOR), schemas, 'SchemaNotActive');
    });
  }
});

describe("a topic's schema", () => {
  it('follows the latest version, or stays on one, or is cleared', async () => {
    const { schemas } = await setUpSchema();

    await expect(schemas.setTopicSchema(PUBLIC, SENSOR, 0))
      .to.emit(schemas, 'TopicSchemaSet')
      .withArgs(PUBLIC, SENSOR, 0);
    await schemas.publishSchemaVersion(SENSOR, V2);
    expect(await schemas.getTopicSchema(PUBLIC)).to.deep.equal([SENSOR, 2, V2]);
    await schemas.setTopicSchema(PUBLIC, SENSOR, 1);
    expect(await schemas.getTopicSchema(PUBLIC)).to.deep.equal([SENSOR, 1, V1]);
    await expect(schemas.clearTopicSchema(PUBLIC)).to.emit(schemas, 'TopicSchemaCleared').withArgs(PUBLIC);
    expect(await schemas.getTopicSchema(PUBLIC)).to.deep.equal([0, 0, '']);
  });

  it("may be the default one, but not another application's", async () => {
    const { schemas, rival } = await setUpSchema();
    const asRival = schemas.connect(rival);

    await expectRevert(asRival.setTopicSchema(OTHER_TOPIC, SENSOR, 0), schemas, 'SchemaOfOtherApp', SENSOR, APP);
    await asRival.setTopicSchema(OTHER_TOPIC, DEFAULT, 0);
    expect((await schemas.getTopicSchema(OTHER_TOPIC)).schemaId).to.equal(DEFAULT);
  });

  it("is chosen by the topic's admins, among versions that exist", async () => {
    const { registry, schemas, owner, agent, alice } = await setUpSchema();

    await expectRevert(schemas.connect(alice).setTopicSchema(PUBLIC, SENSOR, 0), schemas, 'NotTopicAdmin');
    await expectRevert(schemas.connect(alice).clearTopicSchema(PUBLIC), schemas, 'NotTopicAdmin');
    await expectRevert(schemas.setTopicSchema(UNKNOWN, SENSOR, 0), schemas, 'TopicNotFound');
    await expectRevert(schemas.setTopicSchema(PUBLIC, UNKNOWN, 0), schemas, 'SchemaNotFound');
    await expectRevert(schemas.setTopicSchema(PUBLIC, SENSOR, 2), schemas, 'InvalidVersion');
    await registry.connect(agent).setTopicPermission(PUBLIC, alice, Permission.ADMIN);
    for (const user of [owner, agent, alice]) await schemas.connect(user).setTopicSchema(PUBLIC, SENSOR, 1);
  });
});
