export { default as MessagingModule } from './modules/Messaging';
export { default as SettlementModule } from './modules/Settlement';
