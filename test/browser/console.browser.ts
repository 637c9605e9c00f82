import { expect } from 'chai';
import { startAnvil } from '../../scripts/support/anvil';
import type { Antenna } from '../../sdk';
import { texts, until } from '../support/assertions';
import { useTerminal } from '../support/cli';
import { admit, useNetwork } from '../support/network';
import { useBrowser } from './support';

describe('The console', () => {
  const net = useNetwork();
  const cli = useTerminal(net);
  const visit = useBrowser();
  const pageOf = ({ appId, topicId }, tab = '') => `${net.url}/#/apps/${appId}/topics/${topicId}${tab}`;
  let owner: Antenna, other: Antenna;
  before(() => ([owner, other] = [net.client(3), net.client(4)]));

  it('takes two wallets through a private topic, a reload and a rotation', async () => {
    const alice = await visit(net.url);
    await alice.sees('No apps yet');
    await alice.shoot('empty');
    await alice.useTestAccount(1);
    await alice.submit('New app', { Name: 'Launch team', Description: 'Everything about Friday' });
    await alice.submit('Set nickname', { Nickname: 'Alice' });
    await alice.submit('New topic', { Name: 'board', Private: true });
    await alice.say('We launch on Friday.');

    const bob = await (await visit(alice.page.url(), { colorScheme: 'dark' })).useTestAccount(2);
    await bob.sees('You hold no key for this message.');
    await bob.button('Register my key').click();
    await bob.sees('You may not write here');
    await alice.follow('Access');
    await alice.submit('Add a member', { Address: net.signer(2).address.toLowerCase(), Nickname: 'Bob' });
    await bob.sees('You have no key yet');
    await alice.button('Grant').waitFor();
    await alice.shoot('access');
    await alice.button('Grant').click();

    await bob.message('We launch on Friday.').hover();
    await bob.button('Reply').click();
    await bob.button('Mention').click();
    await bob.say('I will be ready.');
    await bob.shoot('private-dark');
    await alice.follow('Conversation');
    await alice.page.reload();
    const reply = alice.message('I will be ready.');
    await reply.getByText('Bob').waitFor();
    expect(await reply.locator('blockquote').innerText()).to.include('We launch on Friday.');
    expect(await reply.getAttribute('class')).to.include('mentions-me');

    await alice.follow('Access');
    await alice.button('Revoke').click();
    await alice.button('Grant').waitFor();
    await alice.button('Rotate the key').click();
    await alice.sees('Key version 1');
    await alice.follow('Conversation');
    await alice.say('Make that Thursday.');
    await until(async () => (await bob.page.getByRole('article').count()) === 3);
    expect(await bob.page.getByRole('log').innerText()).not.to.include('Thursday');
  });

  it('shows the fee, and settles one question by an answer and one by a refund', async () => {
    const topic = await net.topic(owner);
    const agent = await (await visit(pageOf(topic, '/escrow'))).useTestAccount(3);
    await agent.submit('Set the price', { Amount: '0.01', Escrow: { choose: '300' } });
    const asker = await (await visit(pageOf(topic))).useTestAccount(4);
    await asker.sees('take it back if no answer comes in 5m');
    for (const question of ['Will it rain?', 'And tomorrow?']) {
      await asker.page.getByLabel('Message', { exact: true }).fill(question);
      await asker.button('Pay 0.01 ETH and send').click();
      await asker.page.waitForFunction(() => document.querySelector('textarea').value === '');
    }

    await agent
      .message('And tomorrow?')
      .getByText(/^[45]m.* left$/)
      .waitFor();
    await agent.message('Will it rain?').getByRole('textbox').fill('Take an umbrella.');
    await agent.shoot('escrow');
    expect(await agent.page.getByText('% answered').count()).to.equal(0);
    await agent.button('Reply and collect', agent.message('Will it rain?')).click();
    await asker.sees('Take an umbrella.');
    await asker.page.locator('.tag.good', { hasText: '100% answered' }).waitFor();

    await asker.follow('Escrow');
    await net.passTime(300);
    await asker.button('Take the refund').click();
    await asker.sees('No deposits are waiting');
    await asker.page.locator('.tag.warn', { hasText: '50% answered' }).waitFor();

    const { depositId } = await other.payForAnswer(topic.topicId, 'Anyone?');
    await net.passTime(300);
    await other.claimRefund(depositId);
    await asker.page.locator('.tag.bad', { hasText: '33% answered' }).waitFor();
  });

  it('loads older messages on demand, on a phone and as a guest', async () => {
    const topic = await net.topic(owner);
    await owner.sendMessage(topic.topicId, 'The very first');
    await Promise.all(
      Array.from({ length: 35 }, (_, index) =>
        other.sendMessage(topic.topicId, `Number ${index} ${'long'.repeat(index)}`),
      ),
    );
    const guest = await visit(net.url, { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });
    await guest.follow((await owner.getApplication(topic.appId)).name);
    await guest.follow('General');
    await until(async () => (await guest.page.getByRole('article').count()) === 30);
    await guest.shoot('phone');
    await guest.button('Show older messages').click();
    await guest.sees('The very first');
    expect(await guest.page.evaluate(() => document.documentElement.scrollWidth)).to.equal(375);
  });

  it("lays out and sends structured messages by the topic's schema, by keyboard alone", async () => {
    const topic = await net.topic(owner);
    const fields = { celsius: { type: 'number', required: true }, sky: { type: 'string', enum: ['clear', 'grey'] } };
    await owner.setTopicSchema(
      topic.topicId,
      (await owner.createAppSchema(topic.appId, 'reading', '', { fields })).schemaId,
    );
    await owner.sendMessage(topic.topicId, { battery: 0.8, sky: 'clear', celsius: 21 });
    const user = await (await visit(pageOf(topic))).useTestAccount(4);
    await until(async () => (await user.page.locator('dt').allInnerTexts()).join() === 'celsius,sky,battery');

    const celsius = user.page.getByLabel('celsius');
    await celsius.waitFor();
    while (!(await celsius.evaluate((input) => input === document.activeElement)))
      await user.page.keyboard.press('Tab');
    await user.page.keyboard.type('warm\n');
    await user.sees('"warm" does not fit "celsius". Give a number');
    await user.shoot('structured');
    for (const key of ['Control+a', '-', '3', 'Tab', 'g', 'Tab', 'Enter']) await user.page.keyboard.press(key);
    expect((await until(async () => (await owner.readMessages(topic.topicId))[1])).content).to.deep.equal({
      celsius: -3,
      sky: 'grey',
    });
  });

  it('keeps markup in every field as text', async () => {
    const markup = (field) => `<img src=x onerror=alert('${field}')>`;
    const { appId } = await owner.createApplication(markup('app'), markup('about'), "javascript:alert('url')");
    const { topicId } = await owner.createTopic(appId, markup('topic'), markup('topic about'));
    await owner.setNickname(appId, markup('nick'));
    await owner.registerAgentIdentity(appId, (await owner.registerAgent(markup('uri'))).agentId);
    await owner.setTopicMessageFee(topicId, 'native', '0.01');
    await owner.enableEscrow(topicId, 600);
    await other.sendMessage(topicId, markup('paid'));
    await owner.sendMessage(topicId, {
      text: markup('text'),
      replyTo: 'x',
      replyText: markup('quote'),
      mentions: [markup('at'), 1],
      [markup('key')]: [markup('value')],
    });
    const schema = { fields: { [markup('field')]: { type: 'string', enum: [markup('choice')], required: true } } };
    await owner.setTopicSchema(topicId, (await owner.createAppSchema(appId, 'x', '', schema)).schemaId);

    const user = await (await visit(`${net.url}/#/apps/${appId}`)).useTestAccount(4);
    const showsAsText = async (...fields) => {
      for (const field of fields)
        await user.page.locator('main').getByText(markup(field)).first().waitFor({ state: 'attached' });
      expect(await user.page.locator('img:not([src="console/icon.svg"]), a[href^="javascript"]').count()).to.equal(0);
    };
    await user.sees("javascript:alert('url')");
    await showsAsText('app', 'about', 'topic', 'nick', 'uri');
    await user.shoot('app');
    await user.follow(markup('topic'));
    await showsAsText('topic about', 'nick', 'text', 'quote', 'key', 'value', 'field', 'choice');
    await user.sees(/^Agent$/);
    await user.follow('Escrow');
    await showsAsText('paid');
    expect((await fetch(net.url)).headers.get('content-security-policy'))
      .to.include("default-src 'none'")
      .and.not.include('unsafe');
  });

  it("verifies a message's proof, catches a node that shows other bytes, and lists blocks", async () => {
    const topic = await net.topic(owner);
    for (const text of ['Honest', 'Hacked']) await owner.sendMessage(topic.topicId, text);
    const [honest, hacked] = await owner.readMessages(topic.topicId);
    const user = await visit(pageOf(topic));
    await user.button('Verify', user.message('Honest')).click();
    await user.sees('Verified: this message is in the anchored history.');
    await user.shoot('verified');
    await user.page.keyboard.press('Escape');

    await user.follow('Blocks');
    await user.sees('State root');
    await user.page.getByRole('listitem').getByText('finalized').first().waitFor();
    await user.shoot('blocks');

    await user.page.route('**/rpc', async (route) => {
      if (route.request().postDataJSON().method !== 'eth_getLogs') return route.continue();
      const response = await route.fetch();
      await route.fulfill({
        response,
        body: (await response.text()).replace(honest.payload.slice(2), hacked.payload.slice(2)),
      });
    });
    await user.page.goBack();
    await user.button('Verify', user.message('Hacked').first()).click();
    await user.sees('The anchored transaction does not hold this message.');
  });

  it('is served for any chain by antenna console, which relays nothing that signs', async () => {
    const anvil = await startAnvil();
    await cli.text(`deploy --rpc ${anvil.url}`);
    const { child, output } = cli.start(`console --rpc ${anvil.url} --port 0 --json`);
    try {
      const { url } = JSON.parse(await until(() => output.stdout || output.stderr));
      const user = await (await visit(url)).useTestAccount(0);
      await user.submit('New app', { Name: 'On anvil' });
      await user.submit('New topic', { Name: 'general' });
      await user.say('Hello');
      expect(await user.page.getByText(/^(Blocks|Verify)$/).count()).to.equal(0);

      const post = (headers = {}) =>
        fetch(`${url}/rpc`, { method: 'POST', headers, body: '{"id":1,"method":"eth_accounts"}' });
      expect((await (await post()).json()).error.code).to.equal(-32601);
      expect((await post({ origin: 'https://example.com' })).status).to.equal(403);
    } finally {
      child.kill();
      await anvil.stop();
    }
  });
});

describe('The console on a private node', () => {
  const net = useNetwork({ auth: {} });
  const visit = useBrowser();

  it('signs a browser wallet in, shows it only what it is let into, and asks no second time after a reload', async () => {
    const owner = net.client(1);
    const topic = await net.topic(owner, 'private');
    await admit(owner, topic, net.client(2));
    await owner.createTopic(topic.appId, 'Hidden', '', 'private');
    await owner.sendMessage(topic.topicId, 'Welcome');

    const prompts = [];
    const user = await visit(`${net.url}/#/apps/${topic.appId}`, { wallet: net.signer(2), prompts });
    await user.sees('This chain is private');
    await user.shoot('locked');
    await user.button('Sign in').click();
    await user.shoot('wallet');
    await user.button('Use the browser wallet').click();
    await user.sees('1 message');
    expect(prompts).to.deep.equal([
      'eth_requestAccounts',
      'personal_sign',
      'wallet_switchEthereumChain',
      'wallet_addEthereumChain',
    ]);

    await user.page.reload();
    await user.sees('1 message');
    expect(await user.page.getByText('Hidden').count()).to.equal(0);
    await user.follow('General');
    await user.sees('Welcome');
    await user.say('Thank you');
    expect(prompts.slice(4)).to.deep.equal(['personal_sign', 'eth_sendTransaction']);
    expect(texts(await owner.readMessages(topic.topicId))).to.deep.equal(['Welcome', 'Thank you']);
    await user.button('Verify', user.message('Thank you')).click();
    await user.sees('Verified');
  });
});
