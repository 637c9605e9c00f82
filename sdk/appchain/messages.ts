import { AbiCoder, keccak256, type ParamType } from 'ethers';
import type { RpcLog } from '../chain/rpc';
import { sameAddress } from '../core/inputs';
import { IEndpoint__factory } from '../typechain';
import type { MessageStructOutput } from '../typechain/contracts/interfaces/crosschain/IEndpoint';
import type { BridgeMessage, PostedMessage } from './types';

const endpoint = IEndpoint__factory.createInterface();
const postedEvent = endpoint.getEvent('MessagePosted');

export const MESSAGE_POSTED = postedEvent.topicHash;

export function messageId(message: BridgeMessage): string {
  return keccak256(AbiCoder.defaultAbiCoder().encode([postedEvent.inputs.at(-1) as ParamType], [message]));
}

function toMessage(decoded: MessageStructOutput): BridgeMessage {
  const { previousId, gateway, sender, recipient, token, data } = decoded;
  return {
    nonce: Number(decoded.nonce),
    previousId,
    sourceChainId: Number(decoded.sourceChainId),
    targetChainId: Number(decoded.targetChainId),
    gateway,
    sender,
    recipient,
    token,
    amount: decoded.amount.toString(),
    gasLimit: Number(decoded.gasLimit),
    data,
  };
}

/** The messages that one Gateway or Mailbox posted in these logs. */
export function postedIn(logs: RpcLog[], poster: string): PostedMessage[] {
  return logs
    .filter(({ address, topics }) => sameAddress(address, poster) && topics[0] === MESSAGE_POSTED)
    .map(({ data, topics, transactionHash, blockNumber }) => {
      const message = toMessage(endpoint.decodeEventLog(postedEvent, data, topics).message as MessageStructOutput);
      return { id: messageId(message), txHash: transactionHash, blockNumber: Number(blockNumber), message };
    });
}
