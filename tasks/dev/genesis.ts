import { type BaseWallet, parseEther } from 'ethers';
import { DEV_ACCOUNT_COUNT, devAccount } from '../../sdk/core/dev-accounts';
import { type GenesisInput, withMailbox } from '../../sdk/node';

export const DEV_CHAIN_ID = 1337;
export const DEV_SETTLEMENT_CHAIN_ID = 1338;

const BALANCE = parseEther('10000');

/** The account after the test accounts, so that nobody else takes its nonces. */
export const sequencer = (): BaseWallet => devAccount(DEV_ACCOUNT_COUNT);

/** What the appchain's genesis gives out, and the Gateway must therefore hold. */
export const backingFor = (accounts: BaseWallet[]): bigint => BALANCE * BigInt(accounts.length + 1);

function funding(chainId: number, accounts: BaseWallet[], extra: bigint): GenesisInput {
  const alloc = Object.fromEntries(accounts.map(({ address }) => [address, { balance: BALANCE }]));
  return { config: { chainId }, alloc: { ...alloc, [sequencer().address]: { balance: BALANCE + extra } } };
}

export function settlementGenesis(accounts: BaseWallet[]): GenesisInput {
  return funding(DEV_SETTLEMENT_CHAIN_ID, accounts, backingFor(accounts));
}

export function appchainGenesis(accounts: BaseWallet[]): Promise<GenesisInput> {
  return withMailbox(funding(DEV_CHAIN_ID, accounts, 0n), {
    settlementChainId: DEV_SETTLEMENT_CHAIN_ID,
    relayer: sequencer().address,
    owner: devAccount(0).address,
  });
}
