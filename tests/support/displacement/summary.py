from crankcalc.output.blocks import Paragraph


def short_answer(result, system):
    return [Paragraph(f"It sweeps {result.tables['swept']['volume_m3'].sum() * 1e3:.1f} litres.")]


def batch_row(result):
    return {"volume_m3": result.tables["swept"]["volume_m3"].sum()}
