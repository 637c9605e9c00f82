import type { JSX } from 'preact';
import { AccessLevel } from '../../messaging/constants';
import type { Topic } from '../../messaging/topic-facts';
import { Icon, type IconName } from './icon';

export const ACCESS: Record<AccessLevel, { icon: IconName; label: string; meaning: string }> = {
  [AccessLevel.PUBLIC]: { icon: 'hash', label: 'Public', meaning: 'anyone reads and writes' },
  [AccessLevel.PUBLIC_LIMITED]: { icon: 'megaphone', label: 'Limited', meaning: 'anyone reads, members write' },
  [AccessLevel.PRIVATE]: { icon: 'lock', label: 'Private', meaning: 'end-to-end encrypted' },
};

export function TopicName({ topic }: { topic: Topic }): JSX.Element {
  return (
    <>
      <Icon name={ACCESS[topic.accessLevel].icon} />
      <bdi>{topic.name}</bdi>
    </>
  );
}
