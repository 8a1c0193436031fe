// A client's half of the transport.
export { releaseEarlyMessages, takeEarlyMessages } from "./early";
export { endRequest } from "./pacer";
export { acceptChannel } from "./receive";
export { createSend, createSendCall, invokeNow, sendEncoded } from "./send";
export { awaitManifest, flush, tap } from "./start";
