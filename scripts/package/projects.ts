// The files of a user's project. They are text here, because they compile only where the package is installed.

/** Compiled once as an ES module and once as CommonJS. It prints the text that it sent and read back. */
export const SDK_PROGRAM = `
import { Antenna, AntennaError, type TopicMessage } from 'antenna-kit';
import { deployContracts } from 'antenna-kit/deploy';
import { createNode, memoryStorage } from 'antenna-kit/node';
import { AntennaRegistry__factory } from 'antenna-kit/typechain';
import { JsonRpcProvider, Wallet } from 'ethers';

async function main([rpcUrl, key]: string[]): Promise<void> {
  const signer = new Wallet(key, new JsonRpcProvider(rpcUrl));
  const addresses = await deployContracts({ signer });
  const client = new Antenna({ signer, addresses });
  const { appId } = await client.createApplication('Typed');
  const { topicId } = await client.createTopic(appId, 'Secret', '', 'private');
  await client.sendMessage(topicId, 'Hello from the SDK');
  const messages: TopicMessage[] = await client.readMessages(topicId);

  // @ts-expect-error A topic id is not text, which shows that the types are real.
  const failure: unknown = await client.readMessages('one').catch((error: unknown) => error);
  const count: bigint = await AntennaRegistry__factory.connect(addresses.registry, signer).topicCount();
  await (await createNode({ storage: memoryStorage(), rpcPort: false })).stop();
  if (failure instanceof AntennaError && count === 1n) console.log(messages[0].text);
}
void main(process.argv.slice(2));
`;

export function hardhatProject(rpcUrl: string): Record<string, string> {
  return {
    'contracts/Imports.sol': `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;
import "antenna-kit/contracts/Antenna.sol";
`,
    'ignition/modules/App.js': `module.exports = require('antenna-kit/ignition').MessagingModule;\n`,
    'hardhat.config.js': `
require('@nomicfoundation/hardhat-ignition');
require('antenna-kit/hardhat');
const { version } = require('solc/package.json');
subtask('compile:solidity:solc:get-build', async () => ({
  compilerPath: require.resolve('solc/soljson.js'), isSolcJs: true, version, longVersion: version,
}));
module.exports = {
  solidity: { version, settings: { evmVersion: 'cancun', optimizer: { enabled: true, runs: 200 } } },
  defaultNetwork: 'local',
  networks: { local: { url: ${JSON.stringify(rpcUrl)} } },
};
`,
  };
}
