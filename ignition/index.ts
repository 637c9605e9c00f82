export { default as MessagingModule } from './modules/Messaging';
