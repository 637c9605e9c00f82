import { invalidInput } from '../../core/errors';
import { toPrivateKey } from '../../core/inputs';
import { hideKeys } from '../../core/text';
import { readText } from '../read-text';
import type { NodeOptions } from '../types';
import type { NodeConfig } from './settings';
import { camelKeys } from './values';

async function sequencerKeyOf({
  sequencer_key: key,
  sequencer_key_file: file,
}: NodeConfig): Promise<string | undefined> {
  if (file === undefined) return key;
  if (key !== undefined) throw invalidInput('Both sequencer_key and sequencer_key_file are set.', 'Keep one.');
  const label = `The sequencer's key file ${hideKeys(file)}`;
  const content = await readText(file, label, 1);
  try {
    return toPrivateKey(content);
  } catch {
    throw invalidInput(`${label} does not hold a private key.`, 'Put only its 64 hex digits there.');
  }
}

export async function toCrossChainOptions(config: NodeConfig): Promise<NodeOptions> {
  if (config.follow_token !== undefined && config.follow === undefined) {
    throw invalidInput('follow_token is set, but there is no node to follow.', 'Give its URL with --follow.');
  }
  // The schemas have the options' own keys, in snake case.
  const chains = {
    settlement: config.settlement && camelKeys(config.settlement),
    readChains: config.read_chains?.map(camelKeys),
    writeChains: config.write_chains?.map(camelKeys),
  } as NodeOptions;
  return {
    ...chains,
    sequencerKey: await sequencerKeyOf(config),
    follow: config.follow === undefined ? undefined : { url: config.follow, token: config.follow_token },
    postgresUrl: config.postgres_url,
  };
}
