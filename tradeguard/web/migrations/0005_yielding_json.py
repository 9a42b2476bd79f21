from django.db import migrations, models

from tradeguard.web import yielding_json


class Migration(migrations.Migration):
    dependencies = [("web", "0004_staff")]

    operations = [
        # The column stays as it is, so SQLite need not copy the table.
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField(
                    model_name="outboxrow",
                    name="command",
                    field=models.JSONField(decoder=yielding_json.Decoder, encoder=yielding_json.Encoder),
                )
            ]
        )
    ]
