import type { ArtifactResolver } from '@nomicfoundation/ignition-core';
import {
  Anchor__factory,
  AntennaRegistry__factory,
  AppChainAnchor__factory,
  Gateway__factory,
  IdentityRegistry__factory,
  IdentitySelector__factory,
  MessageEscrow__factory,
  SchemaRegistry__factory,
  TopicKeyManager__factory,
} from '../typechain';

/** Every contract that a module names. */
const FACTORIES: Record<string, { abi: readonly unknown[]; bytecode: string }> = {
  Anchor: Anchor__factory,
  AntennaRegistry: AntennaRegistry__factory,
  AppChainAnchor: AppChainAnchor__factory,
  Gateway: Gateway__factory,
  IdentityRegistry: IdentityRegistry__factory,
  IdentitySelector: IdentitySelector__factory,
  MessageEscrow: MessageEscrow__factory,
  SchemaRegistry: SchemaRegistry__factory,
  TopicKeyManager: TopicKeyManager__factory,
};

/** Gives Ignition the compiled contracts from the bindings, so that a deployment needs no compiler. */
export const artifactResolver: ArtifactResolver = {
  loadArtifact(contractName) {
    const factory = FACTORIES[contractName];
    if (factory === undefined) return Promise.reject(new Error(`No bindings are listed for ${contractName}.`));
    const { abi, bytecode } = factory;
    return Promise.resolve({ contractName, sourceName: 'contracts/Antenna.sol', abi, bytecode, linkReferences: {} });
  },
  getBuildInfo: () => Promise.resolve(undefined),
};
