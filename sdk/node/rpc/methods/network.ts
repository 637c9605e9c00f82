import { version } from '../../../../package.json';
import { fromHex, keccak, toHex, toQuantity } from '../../bytes';
import type { Backend } from '../backend';
import { bytes } from '../params';
import { type RpcMethod, defineMethod } from '../registry';

export function networkMethods({ chain, producer, clock }: Backend): RpcMethod[] {
  return [
    defineMethod({ name: 'web3_clientVersion', handler: () => `Antenna/v${version}` }),
    defineMethod({ name: 'web3_sha3', params: [bytes], handler: ([data]) => toHex(keccak(fromHex(data))) }),
    defineMethod({ name: 'net_version', handler: () => chain.rules.chainId.toString() }),
    defineMethod({ name: 'net_listening', handler: () => true }),
    defineMethod({ name: 'net_peerCount', handler: () => '0x0' }),
    defineMethod({ name: 'eth_chainId', handler: () => toQuantity(chain.rules.chainId) }),
    defineMethod({ name: 'eth_syncing', handler: () => false }),
    defineMethod({ name: 'eth_mining', handler: () => producer.isRunning }),
    defineMethod({ name: 'eth_coinbase', handler: () => toHex(clock.nextHeader().coinbase.bytes) }),
    defineMethod({ name: 'eth_accounts', handler: () => [] }),
    // Unless this says yes, Hardhat Ignition waits for five more blocks, which a chain that seals on demand never makes.
    defineMethod({ name: 'hardhat_getAutomine', handler: () => producer.sealsOnDemand }),
  ];
}
