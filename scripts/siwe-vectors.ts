// Runs the test vectors of spruceid/siwe through the node's sign-in. Those of eip1271.json need wallets on mainnet.
// Usage: node dist/scripts/siwe-vectors.js FOLDER
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../sdk/core/errors';
import { parseLogin, verifyLogin } from '../sdk/node/auth/sign-in/login';
import { covers, type Site, siteOfUri, toDomain } from '../sdk/node/auth/sign-in/sites';
import { RpcError } from '../sdk/node/errors';
import { runScript } from './support/programs';

type Fields = Partial<Record<string, string>> & { resources?: string[] };

const LABELS = {
  uri: 'URI',
  version: 'Version',
  chainId: 'Chain ID',
  nonce: 'Nonce',
  issuedAt: 'Issued At',
  expirationTime: 'Expiration Time',
  notBefore: 'Not Before',
  requestId: 'Request ID',
};

/** Writes fields out as they are, right or wrong. The library's own writer would refuse or repair the wrong ones. */
function textOf(fields: Fields): string {
  const { domain = '', address = '', statement, resources } = fields;
  return [
    `${domain} wants you to sign in with your Ethereum account:`,
    address,
    '',
    ...(statement === undefined ? [] : [statement]),
    '',
    ...Object.entries(LABELS).flatMap(([name, label]) => (name in fields ? `${label}: ${fields[name]}` : [])),
    ...(resources ? ['Resources:', ...resources.map((uri) => `- ${uri}`)] : []),
  ].join('\n');
}

/** Signs in to a node that is set up as the case's server, and gave out its nonce when the message was written. */
function signIn(fields: Fields): Promise<unknown> {
  const { domainBinding, domain = '', matchNonce, nonce, time, issuedAt = '', uri = '', signature = '' } = fields;
  return verifyLogin(textOf(fields), signature, {
    now: Date.parse(time ?? issuedAt) / 1000,
    chainId: Number(fields.chainId),
    admitsDomain: (site) => covers(toDomain(domainBinding ?? domain), site),
    admitsUri: (site) => covers(siteOfUri(uri) as Site, site),
    nonceIssuedAt: (given) => (given === (matchNonce ?? nonce) ? Date.parse(issuedAt) / 1000 : undefined),
    isContractSignature: () => Promise.resolve(false),
  });
}

function parsesTo({ message, fields }: { message: string; fields: object }): void {
  const parsed = new Map<string, unknown>(Object.entries(parseLogin(message)));
  for (const [name, value] of Object.entries(fields)) {
    if (!isDeepStrictEqual(parsed.get(name) ?? null, value)) throw new Error(`${name} was misread`);
  }
}

function refuses(run: (vector: never) => unknown): (vector: never) => Promise<void> {
  return async (vector) => {
    try {
      await run(vector);
    } catch (error) {
      if (error instanceof RpcError) return;
      throw error;
    }
    throw new Error('it was accepted');
  };
}

const SUITES: Record<string, (vector: never) => unknown> = {
  parsing_positive: parsesTo,
  parsing_negative: refuses(parseLogin),
  parsing_negative_objects: refuses((fields: Fields) => parseLogin(textOf(fields))),
  verification_positive: signIn,
  verification_negative: refuses(signIn),
};

runScript(async () => {
  const [folder] = process.argv.slice(2);
  if (folder === undefined) throw new Error('Give the folder that holds the vectors.');
  let [passed, failed] = [0, 0];
  for (const [suite, check] of Object.entries(SUITES)) {
    const vectors = JSON.parse(await readFile(join(folder, `${suite}.json`), 'utf8')) as Record<string, never>;
    for (const [name, vector] of Object.entries(vectors)) {
      try {
        await check(vector);
        passed++;
      } catch (error) {
        console.log(`${suite}, ${name}: ${messageOf(error)}`);
        failed++;
      }
    }
  }
  console.log(`${passed} passed, ${failed} failed`);
  if (failed > 0 || passed === 0) process.exitCode = 1;
});
