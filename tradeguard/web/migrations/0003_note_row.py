from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("web", "0002_keyed_requests_and_session_salt"),
    ]

    operations = [
        migrations.AddField(
            model_name="auditnote",
            name="row",
            field=models.BigIntegerField(help_text="The outbox row that put it in force, if one did", null=True),
        ),
    ]
