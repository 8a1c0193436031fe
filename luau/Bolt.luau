--!strict
-- `Bytelane.Bolt` as a module, because Luau reaches types such as `Bolt.ReliableEvent` only through a `require`.
local Bytelane = require(script.Parent)

export type BufferReader = Bytelane.BufferReader
export type BufferWriter = Bytelane.BufferWriter
export type SignalConnection = Bytelane.SignalConnection
export type RestrictedConnector<T...> = Bytelane.RestrictedConnector<T...>
export type ReliableEvent<T...> = Bytelane.ReliableEvent<T...>
export type RemoteProperty<T> = Bytelane.RemoteProperty<T>
export type RemoteFunction<T..., R...> = Bytelane.RemoteFunction<T..., R...>

return Bytelane.Bolt
