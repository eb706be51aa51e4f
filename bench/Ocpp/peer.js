// node peer.js PORT: the least that an OCPP server can do. It answers from memory, stores nothing and steers nobody.
import { RPCServer } from 'ocpp-rpc';

const server = new RPCServer({ protocols: ['ocpp1.6'] });
let transactions = 0;

server.on('client', client => client.handle(async (/** @type {{ method: string }} */ { method }) => {
  const currentTime = new Date().toISOString();
  switch (method) {
    case 'BootNotification': return { status: 'Accepted', interval: 300, currentTime };
    case 'Heartbeat': return { currentTime };
    case 'StartTransaction': return { transactionId: ++transactions, idTagInfo: { status: 'Accepted' } };
    default: return {};
  }
}));

await server.listen(Number(process.argv[2]), '127.0.0.1');
console.log('listening');
