import type { NodeRole } from '../../appchain/types';
import type { AntennaNode, NodeOptions, RunningService } from '../types';

/** A way for a node to get blocks that it did not make. It begins before the chain is opened. */
export interface Replication {
  /** The node's options, with what this supplies. */
  options: NodeOptions;
  /** What the node starts as. */
  role: NodeRole;
  /** Runs after every other service, so that a layer of its own sees only calls that theirs have let through. */
  attach(node: AntennaNode, setRole: (role: NodeRole) => void): Promise<RunningService>;
  close(): Promise<void> | void;
}
