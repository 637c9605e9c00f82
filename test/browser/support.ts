import { expect } from 'chai';
import { getBytes, toQuantity, type Wallet } from 'ethers';
import { existsSync } from 'node:fs';
import { type Browser, chromium, type Page } from 'playwright-core';

const USUAL_PATHS = [
  '/usr/bin/chromium',
  '/usr/bin/chromium-browser',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

/** One visitor's tab. */
export class Visitor {
  constructor(readonly page: Page) {}

  button(name: string | RegExp, within = this.page.locator('body')) {
    return within.getByRole('button', { name, exact: true });
  }

  async useTestAccount(index: number) {
    await this.button('Connect a wallet').click();
    await this.button(new RegExp(`^Test account ${index}`)).click();
    await this.button(/^Wallet 0x/).waitFor();
    return this;
  }

  follow(name: string) {
    return this.page.getByRole('link', { name, exact: true }).last().click();
  }

  /** Opens a dialog, fills it in by label, and submits it. */
  async submit(opener: string, fields: Record<string, string | true | { choose: string }>) {
    await this.button(opener).click();
    const dialog = this.page.getByRole('dialog');
    for (const [label, value] of Object.entries(fields)) {
      const field = dialog.getByLabel(new RegExp(`^${label}`));
      await (value === true
        ? field.check()
        : typeof value === 'string'
          ? field.fill(value)
          : field.selectOption(value.choose));
    }
    await dialog.locator('button.primary').click();
    await dialog.waitFor({ state: 'detached' });
  }

  async say(text: string) {
    await this.page.getByLabel('Message', { exact: true }).fill(text);
    await this.page.keyboard.press('Enter');
    await this.message(text).waitFor();
    await this.page.waitForFunction(() => document.querySelector('textarea').value === '');
  }

  message(text: string) {
    return this.page.getByRole('article').filter({ has: this.page.locator('.text, .unreadable', { hasText: text }) });
  }

  sees(text: string | RegExp) {
    return this.page.getByText(text).first().waitFor();
  }

  /** For a person to look at, if SCREENSHOTS names a folder. */
  async shoot(name: string) {
    if (process.env.SCREENSHOTS) await this.page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  }
}

/** Gives the page an EIP-1193 wallet that starts on another chain, and signs and sends as an extension does. */
async function injectWallet(page: Page, wallet: Wallet, prompts: string[]) {
  let chain = { chainId: '0x1', rpcUrls: [''] };
  await page.exposeFunction('askWallet', async (method, params) => {
    if (/^(wallet_|personal_|eth_(send|request))/.test(method)) prompts.push(method);
    if (/^eth_(requestAccounts|accounts)$/.test(method)) return { result: [wallet.address.toLowerCase()] };
    if (method === 'eth_chainId') return { result: chain.chainId };
    if (method === 'wallet_switchEthereumChain') return { error: { code: 4902, message: 'Unknown chain' } };
    if (method === 'wallet_addEthereumChain') return (([chain] = params), { result: null });
    if (method === 'personal_sign') return { result: await wallet.signMessage(getBytes(params[0])) };

    const send = async (method, params) => {
      const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
      return (
        await fetch(chain.rpcUrls[0], { method: 'POST', headers: { 'content-type': 'application/json' }, body })
      ).json();
    };
    if (method !== 'eth_sendTransaction') return send(method, params);
    const { gas, ...call } = params[0];
    const { result: nonce } = await send('eth_getTransactionCount', [wallet.address, 'pending']);
    const transaction = { ...call, nonce, gasLimit: gas, type: 0, gasPrice: toQuantity(10 ** 10) };
    return send('eth_sendRawTransaction', [await wallet.signTransaction(transaction)]);
  });
  await page.addInitScript(`window.ethereum = {
    request: ({ method, params }) => askWallet(method, params).then(({ result, error }) => (error ? Promise.reject(error) : result)),
  }`);
}

/** Gives the surrounding `describe` a Chromium. A test fails if a page throws, breaks its policy or asks another host. */
export function useBrowser() {
  let browser: Browser;
  let faults: string[] = [];
  before(async () => {
    const executablePath = process.env.CHROMIUM ?? USUAL_PATHS.find(existsSync);
    if (!executablePath) throw new Error('No Chromium was found. Install it, or set CHROMIUM to its path.');
    browser = await chromium.launch({
      executablePath,
      args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
  });
  afterEach(async function () {
    for (const [index, context] of browser.contexts().entries()) {
      if (this.currentTest.state === 'failed') await new Visitor(context.pages()[0]).shoot(`failed-${index}`);
      await context.close();
    }
    const seen = faults;
    faults = [];
    expect(seen).to.deep.equal([]);
  });
  after(() => browser?.close());

  return async function visit(url: string, { wallet = undefined, prompts = [], ...options } = {}) {
    const context = await browser.newContext({ viewport: { width: 1180, height: 720 }, ...options });
    context.setDefaultTimeout(20_000);
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`A script opened a dialog: ${dialog.message()}`));
    page.on('console', (line) => /Content.Security.Policy|Trusted/i.test(line.text()) && faults.push(line.text()));
    page.on('request', (request) => request.url().startsWith('http://127.0.0.1:') || faults.push(request.url()));
    if (wallet) await injectWallet(page, wallet, prompts);
    await page.goto(url);
    return new Visitor(page);
  };
}
