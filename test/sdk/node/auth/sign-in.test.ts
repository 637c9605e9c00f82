import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { BrowserProvider, toBeHex } from 'ethers';
import { SignJWT, UnsecuredJWT, decodeJwt, decodeProtectedHeader } from 'jose';
import pino from 'pino';
import { deployed } from '../../../../scripts/support/mined';
import { memoryStorage } from '../../../../sdk/node';
import { clientOf } from '../../../../sdk/node/auth/sign-in/rate-limit';
import { localSignInStore } from '../../../../sdk/node/auth/sign-in/store';
import { MockWallet__factory } from '../../../../sdk/typechain';
import { alice, bob, call, exchange, genesis, refusal, useNodes } from '../support';
import { ADMIN_TOKEN, UNAUTHORIZED, bearer, caller, login, openSocket, signedIn } from './support';

const OLD = { kid: 'old', secret: 'o'.repeat(32) };
const NEW = { kid: 'new', secret: 'n'.repeat(32) };
const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1000).toISOString();

describe('sign-in', () => {
  const { start, folder, defer } = useNodes();
  const works = async (url, token) => !(await caller(url, token).isRefused('eth_getBalance', alice.address));
  const attempt = async (url, wallet, fields?) =>
    caller(url).reply('siwe_signIn', ...(await login(url, wallet, fields)));
  const passTime = (seconds: number) => {
    const { now } = Date;
    Date.now = () => now() + seconds * 1000;
    defer(() => (Date.now = now));
  };

  it("gives a token for the signer's account, that names the chain and expires", async () => {
    const { url } = await start({ auth: { jwtExpirySecs: 100 } });
    const { result: token } = await attempt(url, alice);

    expect(decodeProtectedHeader(token)).to.include({ alg: 'HS256', kid: 'stored' });
    expect(decodeJwt(token)).to.include({ sub: alice.address, address: alice.address, aud: 'eip155:1337' });
    expect(await works(url, token)).to.equal(true);
    expect(await caller(url, token).isRefused('eth_getBalance', bob.address)).to.equal(true);
    passTime(101);
    expect(await works(url, token)).to.equal(false);
  });

  it("ends a token with its login's own expiry", async () => {
    const { url } = await start({ auth: {} });
    const { result: token } = await attempt(url, alice, { expirationTime: inSeconds(30) });
    expect(decodeJwt(token).exp).to.be.closeTo(Date.now() / 1000 + 30, 10);
  });

  it('names what is wrong with a login', async () => {
    const { url } = await start({ auth: { domains: ['app.example', 'https://safe.example:8443'] } });
    const problem = async (fields) => (await attempt(url, alice, { domain: 'app.example', ...fields })).error?.data;

    for (const fields of [{}, { domain: 'app.example:3000' }, { scheme: 'https', domain: 'safe.example:8443' }]) {
      expect(await problem(fields)).to.equal(undefined);
    }
    for (const domain of ['evil.example', 'app.example.evil.example', 'app.example@evil.example', 'safe.example']) {
      expect(await problem({ domain })).to.include('the domain');
    }
    expect(await problem({ scheme: 'http', domain: 'safe.example:8443' })).to.include('the domain');
    for (const uri of ['https://evil.example/app.example', 'https://app.example@evil.example', 'http://127.0.0.1:1']) {
      expect(await problem({ uri })).to.include('the URI');
    }
    expect(await problem({ chainId: 1 })).to.include('chain 1,');
    expect(await problem({ expirationTime: inSeconds(-1) })).to.include('expired');
    expect(await problem({ notBefore: inSeconds(60) })).to.include('not valid yet');
    for (const offset of [-3600, 3600]) expect(await problem({ issuedAt: inSeconds(offset) })).to.include('Issued At');
    expect(await problem({ nonce: 'a'.repeat(64) })).to.include('invalid message nonce');
    expect(await problem({ address: bob.address })).to.equal('invalid message or signature');
    expect(await problem({ statement: 'x'.repeat(2048) })).to.include('longer than');
    expect((await caller(url).reply('siwe_signIn', 'hello', '0x')).error).to.include({ code: -32602 });
  });

  it('takes any loopback domain in dev mode alone', async () => {
    const [dev, plain] = [await start({ auth: {}, dev: true }), await start({ auth: {} })];
    for (const fields of [{ domain: 'localhost:5173' }, { scheme: 'http', domain: '[::1]:1' }]) {
      expect(await attempt(dev.url, alice, fields)).to.have.property('result');
      expect(await attempt(plain.url, alice, fields)).to.have.property('error');
    }
    expect(await attempt(dev.url, alice, { domain: 'localhost.evil.example' })).to.have.property('error');
  });

  it('takes a nonce once, only with a good signature, and only for five minutes', async () => {
    const { url } = await start({ auth: {} });
    const { reply } = caller(url);
    const [[text, signature], late] = [await login(url, alice), await login(url, alice)];
    expect(await reply('siwe_signIn', text, await bob.signMessage(text))).to.have.property('error');

    const replies = await Promise.all([1, 2, 3].map(() => reply('siwe_signIn', text, signature)));
    expect(replies.filter(({ result }) => result)).to.have.length(1);
    passTime(301);
    expect((await reply('siwe_signIn', ...late)).error.data).to.include('expired');
  });

  it('keeps tokens and spent nonces over a restart', async () => {
    const options = { dataDir: folder(), auth: {}, dev: true };
    const first = await start(options);
    const signed = await login(first.url, alice);
    const token = await caller(first.url).ask('siwe_signIn', ...signed);
    await first.stop();

    const { url } = await start(options);
    expect(await works(url, token)).to.equal(true);
    expect((await caller(url).reply('siwe_signIn', ...signed)).error.data).to.include('used already');
  });

  it('is good on every node that shares a store, and on no other chain', async () => {
    const options = { auth: { store: localSignInStore(memoryStorage()) }, dev: true };
    const [one, two] = [await start(options), await start(options)];
    const other = await start({ ...options, genesis: genesis({}, { chainId: 5 }) });
    const signed = await login(one.url, alice);
    const token = await caller(two.url).ask('siwe_signIn', ...signed);

    expect([await works(one.url, token), await works(other.url, token)]).to.deep.equal([true, false]);
    expect(await caller(one.url).reply('siwe_signIn', ...signed)).to.have.property('error');
  });

  it('forgets spent nonces once they have expired', async () => {
    const storage = memoryStorage();
    const store = localSignInStore(storage);
    const now = Math.floor(Date.now() / 1000);
    for (const nonce of ['a', 'b', 'c']) await store.spend(nonce, now + 10);
    passTime(20);
    await store.spend('d', now + 100);

    expect(storage.keys({ start: Uint8Array.of(0), end: Uint8Array.of(255), limit: 9 })).to.have.length(1);
    expect(await store.spend('a', now + 10)).to.equal(false);
  });

  it('asks a contract wallet, and takes no precompile for one', async () => {
    const node = await start({ auth: {} });
    const provider = new BrowserProvider(node, undefined, { pollingInterval: 10 });
    defer(() => provider.destroy());
    const wallet = await deployed(new MockWallet__factory(alice.connect(provider)).deploy());

    const { result: token } = await attempt(node.url, alice, { address: wallet.target });
    expect(await caller(node.url, token).ask('eth_getBalance', wallet.target)).to.equal('0x0');
    expect(await attempt(node.url, bob, { address: wallet.target })).to.have.property('error');
    expect(await attempt(node.url, alice, { address: toBeHex(4, 20) })).to.have.property('error');
  });

  it('takes no token of another algorithm, key or shape', async () => {
    const { url } = await start({ auth: { jwtKeys: [OLD] } });
    const claims = { sub: alice.address, aud: 'eip155:1337', exp: Math.floor(Date.now() / 1000) + 60 };
    const signed = (header = {}, changes = {}, secret = OLD.secret) =>
      new SignJWT({ ...claims, ...changes })
        .setProtectedHeader({ alg: 'HS256', kid: 'old', ...header })
        .sign(Buffer.from(secret));

    expect(await works(url, await signed())).to.equal(true);
    for (const token of [
      new UnsecuredJWT(claims).encode(),
      await signed({ alg: 'HS512' }),
      await signed({ kid: undefined }),
      await signed({}, { exp: undefined }),
      await signed({}, { sub: 'admin' }),
      await signed({}, {}, NEW.secret),
    ]) {
      expect(await works(url, token)).to.equal(false);
    }
  });

  it('rotates keys and admin tokens while it runs, and keeps the old ones if the new are unusable', async () => {
    const node = await start({ auth: { jwtKeys: [OLD], adminTokens: [ADMIN_TOKEN] } });
    const { token: before } = await signedIn(node.url, alice);
    const hashed = `sha256:${createHash('sha256').update('next').digest('hex')}`;
    const working = (...tokens) => Promise.all(tokens.map((token) => works(node.url, token)));

    node.auth.update({ jwtKeys: [NEW, OLD], adminTokens: [hashed] });
    const { token: after } = await signedIn(node.url, alice);
    expect(await working(before, after, 'next', ADMIN_TOKEN, hashed)).to.deep.equal([true, true, true, false, false]);

    node.auth.update({ jwtKeys: [NEW] });
    expect(() => node.auth.update({ jwtKeys: [{ kid: 'k', secret: 'short' }] })).to.throw('shorter than 32');
    expect(await working(before, after)).to.deep.equal([false, true]);
  });

  it('refuses unusable options without repeating a secret', async () => {
    const problem = (auth) => refusal(start({ auth }));
    expect(await problem({ adminTokens: ['ok', 'my secret'] })).to.match(/^Admin token number 2 is unusable/);
    expect(await problem({ adminTokens: ['sha256:abc'] })).to.include('64 hex digits');
    expect(await problem({ jwtKeys: [OLD, OLD] })).to.include('Two JWT keys');
    expect(await problem({ domains: ['example.com/login'] })).to.include('not a host');
    expect(await problem({ allow: [{ contract: bob.address, functions: ['vote'] }] })).to.include('not a signature');
  });

  it('closes a socket whose subscription outlives its token', async () => {
    const node = await start({ auth: { adminTokens: [ADMIN_TOKEN] } });
    const { token } = await signedIn(node.url, alice);
    const sockets = [await openSocket(`${node.url}/?token=${token}`), await openSocket(node.url, ADMIN_TOKEN)];
    for (const socket of sockets) expect(await socket.reply('eth_subscribe', 'newHeads')).to.have.property('result');

    node.auth.update({});
    await node.mine(bob);
    expect(await sockets[1].closed).to.equal('unauthorized');
    expect(sockets[1].heard).to.deep.equal([]);
    passTime(3601);
    expect(await sockets[0].closed).to.equal('unauthorized');
  });

  it("limits a wallet's attempts, while others sign in and nonces flow", async () => {
    const { url } = await start({ auth: { signInsPerMinute: 2 } });
    const early = await login(url, bob);
    const flood = await exchange(url, Array(1000).fill(call('siwe_getNonce')));
    expect(new Set(flood.map(({ result }) => result)).size).to.equal(1000);

    const codes = [];
    for (let count = 0; count < 3; count++) codes.push((await attempt(url, alice)).error?.code);
    expect(codes).to.deep.equal([undefined, undefined, -32005]);
    expect(await caller(url).reply('siwe_signIn', ...early)).to.have.property('result');
    passTime(30);
    expect(await attempt(url, alice)).to.have.property('result');
  });

  it('tells clients apart by network, and believes only a trusted proxy', () => {
    const client = (remoteAddress, trust = false) =>
      clientOf({ transport: 'http', remoteAddress, headers: { 'x-forwarded-for': '192.0.2.1, 192.0.2.2' } }, trust);
    expect(client('2001:db8::1')).to.equal(client('2001:db8:0:0:5::9'));
    expect(client('2001:db8::1')).not.to.equal(client('2001:db8:0:1::1'));
    expect([client('127.0.0.1'), client('127.0.0.1', true)]).to.deep.equal(['127.0.0.1', '192.0.2.2']);
  });

  it('judges each call of a batch, guards /metrics, and logs no token', async () => {
    const lines = [];
    const logger = pino({ level: 'trace' }, { write: (line) => lines.push(line) });
    const { url } = await start({ auth: { adminTokens: [ADMIN_TOKEN] }, logger });
    const { token } = await signedIn(url, alice);
    const batch = [alice, bob].map(({ address }) => call('eth_getTransactionCount', address));
    const status = async (path, as?) => (await fetch(`${url}${path}`, { headers: bearer(as) })).status;

    const replies = await exchange(url, batch, bearer(token));
    expect(replies.map(({ result, error }) => result ?? error)).to.deep.equal(['0x0', UNAUTHORIZED]);
    expect([await status('/health'), await status('/metrics', ADMIN_TOKEN)]).to.deep.equal([200, 200]);
    for (const as of [undefined, token]) expect(await status(`/metrics?token=${ADMIN_TOKEN}`, as)).to.equal(401);
    expect(lines.join()).to.include('node started').and.not.include(token).and.not.include(ADMIN_TOKEN);
  });
});
