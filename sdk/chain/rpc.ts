import type { Transport } from './transport';

/** Numbers travel as hex strings. */
type Quantity = string;

export interface RpcLog {
  address: string;
  topics: string[];
  data: string;
  blockNumber: Quantity;
  blockHash: string;
  transactionHash: string;
  logIndex: Quantity;
  removed?: boolean;
}

export interface RpcReceipt {
  transactionHash: string;
  blockNumber: Quantity;
  blockHash: string;
  status: Quantity;
  logs: RpcLog[];
}

export interface RpcBlock {
  number: Quantity;
  hash: string;
  timestamp: Quantity;
  baseFeePerGas?: Quantity | null;
}

export interface RpcCall {
  from?: string;
  to: string;
  data: string;
  value?: Quantity;
}

export interface LogFilter {
  address: string;
  topics: (string | string[] | null)[];
}

interface Methods {
  eth_blockNumber(): Quantity;
  eth_call(call: RpcCall, block: string): string;
  eth_chainId(): Quantity;
  eth_estimateGas(call: RpcCall): Quantity;
  eth_gasPrice(): Quantity;
  eth_getBalance(address: string, block: string): Quantity;
  eth_getBlockByNumber(block: string, withTransactions: false): RpcBlock | null;
  eth_getCode(address: string, block: string): string;
  eth_getLogs(filter: LogFilter & { fromBlock: Quantity; toBlock: Quantity }): RpcLog[];
  eth_getTransactionByHash(hash: string): { hash: string } | null;
  eth_getTransactionCount(address: string, block: string): Quantity;
  eth_getTransactionReceipt(hash: string): RpcReceipt | null;
  eth_maxPriorityFeePerGas(): Quantity;
  eth_sendRawTransaction(signed: string): string;
  antenna_deployment(): unknown;
  antenna_getTransactionLogs(hash: string): RpcLog[] | null;
}

/** A transport that knows the parameters and the result of each method that the SDK uses. */
export type Rpc = <Method extends keyof Methods>(
  method: Method,
  ...params: Parameters<Methods[Method]>
) => Promise<ReturnType<Methods[Method]>>;

export function typedRpc(transport: Transport): Rpc {
  return (method, ...params) => transport(method, params) as Promise<never>;
}

export function quantity(value: number | bigint): Quantity {
  return `0x${value.toString(16)}`;
}

export async function blockNumber(rpc: Rpc): Promise<number> {
  return Number(await rpc('eth_blockNumber'));
}

/** The chain's clock, in seconds. A quiet chain makes no blocks, so the next block's time counts where it is told. */
export async function chainTime(rpc: Rpc): Promise<number> {
  const pending = await rpc('eth_getBlockByNumber', 'pending', false).catch(() => null);
  return Number((pending ?? (await rpc('eth_getBlockByNumber', 'latest', false)))?.timestamp);
}
