// An agent that is paid for each answer. With `npm start` running:
//   ANTENNA_PRIVATE_KEY=0x... npx ts-node scripts/examples/agent.ts
import { Antenna } from '../../sdk';

async function main(): Promise<void> {
  const client = new Antenna({ rpcUrl: process.env.ANTENNA_RPC_URL, privateKey: process.env.ANTENNA_PRIVATE_KEY });
  const appId = (await client.getApplicationIdByName('Shouter')) || (await client.createApplication('Shouter')).appId;
  const topicId = (await client.getTopicIdByName(appId, 'Ask')) || (await client.createTopic(appId, 'Ask')).topicId;
  await client.setTopicMessageFee(topicId, 'native', '0.01');
  await client.enableEscrow(topicId, 3600);

  console.log('Ready. From another wallet, try: antenna ask Shouter Ask "hello"');
  await client.serve(topicId, ({ text }) => text?.toUpperCase());
}

void main();
