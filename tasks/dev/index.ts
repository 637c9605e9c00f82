export { DEV_CHAIN_ID, DEV_SETTLEMENT_CHAIN_ID } from './genesis';
export { type DevNetwork, type DevNetworkOptions, startDevNetwork } from './network';
