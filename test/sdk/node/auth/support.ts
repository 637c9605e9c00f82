import { once } from 'node:events';
import { expect } from 'chai';
import { SiweMessage } from 'siwe';
import WebSocket from 'ws';
import { signIn } from '../../../../sdk';
import { call, exchange } from '../support';

export const ADMIN_TOKEN = 'admin-token-1-abcdefg';
export const UNAUTHORIZED = { code: -32603, message: 'unauthorized', data: 'unauthorized' };

export const bearer = (token?: string) => (token ? { authorization: `Bearer ${token}` } : {});

/** Raw JSON-RPC over HTTP, under one token or none. */
export function caller(url: string, token?: string) {
  const reply = (method: string, ...params) => exchange(url, call(method, ...params), bearer(token));
  return {
    token,
    reply,
    async ask(method: string, ...params) {
      const { result, error } = await reply(method, ...params);
      expect(error, method).to.equal(undefined);
      return result;
    },
    async isRefused(method: string, ...params) {
      const { error } = await reply(method, ...params);
      if (error?.message === 'unauthorized') expect(error).to.deep.equal(UNAUTHORIZED);
      return error?.message === 'unauthorized';
    },
  };
}

export const signedIn = async (url: string, signer) => caller(url, (await signIn({ rpcUrl: url, signer })).token);

/** A login for the node at `url`, written by the siwe library, with any of its fields changed. */
export async function login(url: string, wallet, fields = {}) {
  const nonce = await caller(url).ask('siwe_getNonce');
  const usual = { domain: new URL(url).host, address: wallet.address, uri: url, version: '1', chainId: 1337, nonce };
  const text = new SiweMessage({ ...usual, ...fields }).prepareMessage();
  return [text, await wallet.signMessage(text)];
}

export async function openSocket(url: string, token?: string) {
  const socket = new WebSocket(url.replace('http', 'ws'), { headers: bearer(token) });
  const [heard, replies] = [[], []];
  socket.on('message', (data) => {
    const message = JSON.parse(String(data));
    if (message.method) heard.push(message.params.result);
    else replies.shift()(message);
  });
  const closed = once(socket, 'close').then(([, reason]) => String(reason));
  await once(socket, 'open');
  const reply = (method: string, ...params) =>
    // eslint-disable-next-line @typescript-eslint/no-explicit-any
    new Promise<any>((resolve) => {
      replies.push(resolve);
      socket.send(JSON.stringify(call(method, ...params)));
    });
  return { heard, closed, reply, close: () => socket.close() };
}
