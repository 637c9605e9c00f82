import { type BaseWallet, parseEther } from 'ethers';
import { DEV_ACCOUNT_COUNT, devAccount } from '../../sdk/core/dev-accounts';
import { type GenesisInput, PREDEPLOYS, withMailbox, withPredeploys } from '../../sdk/node';
import { predeploy } from '../../sdk/node/chain/predeploy';
import { IdentityRegistry__factory, SettlementForwardingProxy__factory } from '../../sdk/typechain';

export const DEV_CHAIN_ID = 1337;
export const DEV_SETTLEMENT_CHAIN_ID = 1338;

/** Holds the identity registry on the settlement chain, and its forwarding proxy on the appchain. */
export const DEV_IDENTITY_REGISTRY = '0x0000000000000000000000000000000000008004';

const BALANCE = parseEther('10000');

/** The account after the test accounts, so that nobody else takes its nonces. */
export const sequencer = (): BaseWallet => devAccount(DEV_ACCOUNT_COUNT);

/** What the appchain's genesis gives out, and the Gateway must therefore hold. */
export const backingFor = (accounts: BaseWallet[]): bigint => BALANCE * BigInt(accounts.length + 1);

async function base(
  chainId: number,
  accounts: BaseWallet[],
  extra: bigint,
  identityCode: string,
): Promise<GenesisInput> {
  const identities = await predeploy(DEV_IDENTITY_REGISTRY, identityCode);
  const alloc = Object.fromEntries(accounts.map(({ address }) => [address, { balance: BALANCE }]));
  return {
    config: { chainId },
    alloc: { ...alloc, ...identities, [sequencer().address]: { balance: BALANCE + extra } },
  };
}

export function settlementGenesis(accounts: BaseWallet[]): Promise<GenesisInput> {
  return base(DEV_SETTLEMENT_CHAIN_ID, accounts, backingFor(accounts), IdentityRegistry__factory.bytecode);
}

export async function appchainGenesis(accounts: BaseWallet[]): Promise<GenesisInput> {
  const proxy = await new SettlementForwardingProxy__factory().getDeployTransaction(
    PREDEPLOYS.port,
    DEV_IDENTITY_REGISTRY,
  );
  return withMailbox(await withPredeploys(await base(DEV_CHAIN_ID, accounts, 0n, proxy.data)), {
    settlementChainId: DEV_SETTLEMENT_CHAIN_ID,
    relayer: sequencer().address,
    owner: devAccount(0).address,
  });
}
