"""Print the table of means in docs/model.md."""

from tests.support.means import LICENSED, licensed_means


def main():
    for name, settings in LICENSED.items():
        total, fifth, starved = licensed_means(settings)
        print(f"| {name} | {total:.1f} | {fifth:.2f} | {100 * starved:.0f} |", flush=True)


if __name__ == "__main__":
    main()
