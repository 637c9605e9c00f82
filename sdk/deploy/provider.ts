import type { EIP1193Provider } from '@nomicfoundation/ignition-core';
import type { JsonRpcApiProvider, Signer } from 'ethers';
import { AntennaError, invalidInput, messageOf } from '../core/errors';
import { isRecord, printable } from '../core/text';

/** A transaction as Ignition asks for it, with quantities in hex. */
interface RpcTransaction {
  to?: string;
  data: string;
  value: string;
  nonce: string;
  gas: string;
  gasPrice?: string;
  maxFeePerGas?: string;
  maxPriorityFeePerGas?: string;
}

/** The signer's chain as Ignition wants it, with transactions signed here and not by the node. */
export function signingProvider(signer: Signer): EIP1193Provider {
  const rpc = signer.provider as Partial<JsonRpcApiProvider> | null;
  const send = rpc?.send?.bind(rpc);
  if (send === undefined) {
    throw invalidInput('The signer has no JSON-RPC provider.', 'Connect it: wallet.connect(new JsonRpcProvider(url)).');
  }

  return {
    async request({ method, params = [] }) {
      try {
        if (method !== 'eth_sendTransaction') return (await send(method, params as unknown[])) as unknown;
        const [{ gas, nonce, ...rest }] = params as [RpcTransaction];
        const type = rest.gasPrice === undefined ? 2 : 0;
        return (await signer.sendTransaction({ ...rest, type, gasLimit: gas, nonce: Number(nonce) })).hash;
      } catch (error) {
        throw asNodeError(error);
      }
    },
  };
}

/** Ignition reads the node's own message and revert data. Ethers' errors repeat the URL, which may hold a key. */
function asNodeError(error: unknown): Error {
  if (error instanceof AntennaError) return error;
  const wrapper = isRecord(error) ? error : {};
  const reply = isRecord(wrapper.info) ? (wrapper.info.error ?? wrapper.error) : wrapper.error;
  if (isRecord(reply)) return Object.assign(new Error(String(reply.message)), { data: reply.data });
  // Hardhat's provider throws the node's error as it is.
  if (error instanceof Error && (typeof wrapper.code === 'number' || 'data' in wrapper)) return error;

  const reason = typeof wrapper.shortMessage === 'string' ? wrapper.shortMessage : messageOf(error);
  return new AntennaError('RPC_UNREACHABLE', `The chain did not answer: ${printable(reason)}.`, {
    hint: 'Check the RPC URL and that the node is running, then deploy again.',
    retryable: true,
  });
}
