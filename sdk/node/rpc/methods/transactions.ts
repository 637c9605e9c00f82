import { type Hex, fromHex, toHex } from '../../bytes';
import type { Backend } from '../backend';
import { type Json, formatMinedTransaction, formatReceipt, formatTransaction } from '../format';
import { bytes, hash } from '../params';
import { type RpcMethod, defineMethod } from '../registry';

export type TransactionStatus = 'Pending' | 'Batched' | 'Processed' | 'Failed';

/** A client that finds no receipt sleeps for seconds, so one that is moments away is waited for. */
const RECEIPT_WAIT_MS = 1000;

export function transactionMethods({ chain: { blocks }, pool, producer }: Backend): RpcMethod[] {
  const send = ([raw]: [Hex]): Promise<Hex> => pool.add(fromHex(raw));

  async function receipt([wanted]: [Hex]): Promise<Json | undefined> {
    await producer.settle(wanted, RECEIPT_WAIT_MS);
    const position = blocks.find(wanted);
    return position && formatReceipt(blocks, position);
  }

  function rawTransaction([wanted]: [Hex]): Hex | undefined {
    const position = blocks.find(wanted);
    const raw = position ? blocks.transaction(position) : pool.get(wanted)?.raw;
    return raw && toHex(raw);
  }

  function status([wanted]: [Hex]): TransactionStatus | undefined {
    const position = blocks.find(wanted);
    if (position) return blocks.receipt(position).outcome.length > 0 ? 'Processed' : 'Failed';
    const waiting = pool.get(wanted);
    return waiting && (waiting.batched ? 'Batched' : 'Pending');
  }

  return [
    defineMethod({ name: 'eth_sendRawTransaction', params: [bytes], handler: send }),
    defineMethod({ name: 'eth_getTransactionReceipt', params: [hash], handler: receipt }),
    defineMethod({
      name: 'eth_getTransactionByHash',
      params: [hash],
      handler([wanted]) {
        const position = blocks.find(wanted);
        if (position) return formatMinedTransaction(blocks, position);
        const waiting = pool.get(wanted);
        return waiting && formatTransaction(waiting);
      },
    }),
    defineMethod({ name: 'eth_getRawTransactionByHash', params: [hash], handler: rawTransaction }),
    defineMethod({ name: 'debug_getRawTransaction', params: [hash], handler: rawTransaction }),
    defineMethod({ name: 'sendTransaction', params: [bytes], handler: send }),
    defineMethod({ name: 'getTransactionReceipt', params: [hash], handler: receipt }),
    defineMethod({ name: 'getTransactionStatus', params: [hash], handler: status }),
  ];
}
