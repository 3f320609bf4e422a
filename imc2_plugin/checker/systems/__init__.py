"""What a verdict on a system rests on: the replay of a trace, facts about markings, and the walk of a product."""
