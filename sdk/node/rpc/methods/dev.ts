import type { BaseWallet, TypedDataDomain, TypedDataField } from 'ethers';
import { z } from 'zod';
import { createLock } from '../../../core/async';
import { tryJson } from '../../../core/text';
import { type Hex, fromHex } from '../../bytes';
import { invalidParams, refused } from '../../errors';
import type { CallRequest } from '../../simulation/job';
import type { Backend } from '../backend';
import { address, bytes, callRequest, count } from '../params';
import { type RpcMethod, defineMethod } from '../registry';
import { suggestedFees } from './fees';

const MAX_JUMP_SECONDS = 1000 * 365 * 86_400;
const SEAL_WAIT_MS = 10_000;

const seconds = count.refine((value) => value <= MAX_JUMP_SECONDS, 'expected seconds, up to 1000 years');

const typedData = z.preprocess(
  (value) => (typeof value === 'string' ? tryJson(value) : value),
  z.object({
    domain: z.custom<TypedDataDomain>(),
    types: z.record(z.string(), z.custom<TypedDataField[]>(Array.isArray)),
    message: z.record(z.string(), z.unknown()),
  }),
);

function timeMethods({ chain, clock, producer }: Backend): RpcMethod[] {
  return [
    defineMethod({
      name: 'evm_mine',
      params: [count.optional()],
      async handler([timestamp]) {
        if (timestamp !== undefined) {
          const { head } = chain;
          if (timestamp < head.timestamp)
            throw invalidParams(`timestamp ${timestamp} is before the head's, ${head.timestamp}`);
          await clock.advance(timestamp - clock.now());
        }
        await producer.seal({ allowEmpty: true });
        return '0x0';
      },
    }),
    defineMethod({ name: 'evm_increaseTime', params: [seconds], handler: ([jump]) => clock.advance(jump) }),
  ];
}

/** Fills in what a request leaves out, and signs it. */
async function sign({ chain, pool, simulator }: Backend, wallet: BaseWallet, request: CallRequest): Promise<Hex> {
  const { to, data, value, gasPrice, accessList } = request;
  if (request.authorizationList?.length) throw refused('sign a transaction with authorizations in the client');
  const { baseFee, tip } = suggestedFees(chain);
  const maxFeePerGas = request.maxFeePerGas ?? 2n * baseFee + (request.maxPriorityFeePerGas ?? tip);
  const maxPriorityFeePerGas = request.maxPriorityFeePerGas ?? (tip < maxFeePerGas ? tip : maxFeePerGas);
  if (maxPriorityFeePerGas > maxFeePerGas) throw refused('max priority fee per gas higher than max fee per gas');
  const fees =
    gasPrice === undefined ? { type: 2, maxFeePerGas, maxPriorityFeePerGas } : { type: accessList ? 1 : 0, gasPrice };

  const gasLimit = request.gas ?? (await simulator.estimateGas(request));
  const nonce = Number(request.nonce ?? (await pool.nextNonce(wallet.address.toLowerCase() as Hex)));
  const { chainId } = chain.rules;
  return (await wallet.signTransaction({ to, data, value, accessList, gasLimit, nonce, chainId, ...fees })) as Hex;
}

/** What a development network adds: control of time, and accounts that anyone may sign with. */
export function devMethods(backend: Backend, wallets: readonly BaseWallet[]): RpcMethod[] {
  const accounts = new Map(wallets.map((wallet) => [wallet.address.toLowerCase(), wallet]));
  const walletOf = (owner: Hex | undefined): BaseWallet => {
    const wallet = accounts.get(owner ?? '');
    if (!wallet) throw refused('unknown account');
    return wallet;
  };
  // One at a time, so that two requests never take the same nonce.
  const sends = createLock();

  return [
    ...timeMethods(backend),
    defineMethod({ name: 'eth_accounts', handler: () => [...accounts.keys()] }),
    defineMethod({
      name: 'eth_sendTransaction',
      params: [callRequest],
      async handler([request]) {
        const wallet = walletOf(request.from);
        const hash = await sends(async () => backend.pool.add(fromHex(await sign(backend, wallet, request))));
        // Scripts that were written for Hardhat's network read the result of a write without waiting for it.
        await backend.producer.settle(hash, SEAL_WAIT_MS);
        return hash;
      },
    }),
    defineMethod({
      name: 'eth_sign',
      params: [address, bytes],
      handler: ([owner, message]) => walletOf(owner).signMessage(fromHex(message)),
    }),
    defineMethod({
      name: 'personal_sign',
      params: [bytes, address, z.unknown()],
      handler: ([message, owner]) => walletOf(owner).signMessage(fromHex(message)),
    }),
    defineMethod({
      name: 'eth_signTypedData_v4',
      params: [address, typedData],
      handler([
        owner,
        {
          domain,
          types: { EIP712Domain, ...types },
          message,
        },
      ]) {
        return walletOf(owner)
          .signTypedData(domain, types, message)
          .catch(() => Promise.reject(invalidParams('invalid argument 1: the message does not fit its types')));
      },
    }),
  ];
}
