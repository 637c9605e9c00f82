import { ZeroAddress } from 'ethers';
import { remember } from '../core/async';
import { AntennaError } from '../core/errors';
import { type Id, toId } from '../core/inputs';
import { AccessLevel, memberOf } from './constants';
import type { Context } from './context';

export interface Topic {
  id: number;
  applicationId: number;
  name: string;
  description: string;
  owner: string;
  creator: string;
  createdAt: number;
  lastMessageAt: number;
  messageCount: number;
  accessLevel: AccessLevel;
  active: boolean;
}

/** The part of a topic that never changes, so a client asks once. */
export interface TopicFacts {
  id: number;
  appId: number;
  owner: string;
  isPrivate: boolean;
}

/** @throws `TOPIC_NOT_FOUND` for an unknown id. */
export async function getTopic(ctx: Context, topicId: Id): Promise<Topic> {
  const topic = await ctx.registry.getTopic(toId(topicId, 'topic'));
  if (topic.owner === ZeroAddress) {
    throw new AntennaError('TOPIC_NOT_FOUND', `There is no topic ${topicId}.`, {
      hint: 'See `antenna topics <app>`.',
    });
  }
  return {
    id: Number(topic.id),
    applicationId: Number(topic.applicationId),
    name: topic.name,
    description: topic.description,
    owner: topic.owner,
    creator: topic.creator,
    createdAt: Number(topic.createdAt),
    lastMessageAt: Number(topic.lastMessageAt),
    messageCount: Number(topic.messageCount),
    accessLevel: memberOf(AccessLevel, topic.accessLevel),
    active: topic.active,
  };
}

export function topicFacts(ctx: Context, topicId: Id): Promise<TopicFacts> {
  return remember(ctx.memory.topics, toId(topicId, 'topic'), async () => {
    const { id, applicationId, owner, accessLevel } = await getTopic(ctx, topicId);
    return { id, appId: applicationId, owner, isPrivate: accessLevel === AccessLevel.PRIVATE };
  });
}
