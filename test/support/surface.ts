import { Interface, type JsonFragment } from 'ethers';
import * as bindings from '../../sdk/typechain';
import { CONFIG_KEYS } from '../../sdk/node/config/settings';
import { flagsOf } from '../../tasks/arguments';
import { COMMANDS } from '../../tasks/commands';

/** The contracts that users deploy or call. */
const CONTRACTS = [
  ...['AntennaRegistry', 'TopicKeyManager', 'SchemaRegistry', 'MessageEscrow', 'IdentityRegistry'],
  ...['Anchor', 'AppChainAnchor', 'Gateway', 'Mailbox'],
];

function signaturesOf(contract: string): string[] {
  const { abi } = (bindings as Record<string, unknown>)[`${contract}__factory`] as { abi: JsonFragment[] };
  return new Interface(abi).format(true).filter((signature) => /^(function|event|error) /.test(signature));
}

/** What programs rely on apart from the exports: commands with their flags, the node's settings, and the ABIs. */
export function surface(): Record<string, string[]> {
  return {
    commands: COMMANDS.flatMap((command) => [
      [command.name, command.usage].filter(Boolean).join(' '),
      ...flagsOf(command).map(({ spelling }) => `${command.name} ${spelling}`),
    ]),
    settings: [...CONFIG_KEYS],
    ...Object.fromEntries(CONTRACTS.map((contract) => [contract, signaturesOf(contract)])),
  };
}
