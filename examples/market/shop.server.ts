import { Item, Net } from "./Net";

const POSITION_INTERVAL = 1 / 20;

const shelves: Record<Item, { price: number; stock: number }> = {
	sword: { price: 80, stock: 1 },
	shield: { price: 60, stock: 2 },
	potion: { price: 15, stock: 10 },
};
const positions = new Map<Player, Vector3>();

Net.packets.Move.listen((position, player) => positions.set(player!, position));
game.GetService("Players").PlayerRemoving.Connect((player) => positions.delete(player));

Net.packets.Say.listen((text, player) => Net.packets.Chat.sendToAll({ speaker: player!.Name, text }));

Net.queries.Buy.listen((item, player) => {
	const shelf = shelves[item];
	const coins = Net.properties.Coins.getFor(player);
	if (shelf.stock === 0) return "sold out";
	if (coins < shelf.price) return "too dear";
	shelf.stock -= 1;
	Net.properties.Coins.setFor(player, coins - shelf.price);
	print(`sells a ${item} to ${player.Name}`);
	return "sold";
});

for (;;) {
	task.wait(POSITION_INTERVAL);
	const rows = [...positions].map(([player, position]) => ({ userId: player.UserId, position }));
	Net.packets.Positions.sendToAll(rows);
}
